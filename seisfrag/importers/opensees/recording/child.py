"""The process in which a script runs."""

import os
import pickle
import sys
from pathlib import Path
from typing import NoReturn

from seisfrag.importers.opensees.raw import RawModel
from seisfrag.importers.opensees.recording.job import Job


def main() -> NoReturn:
    """Takes the fields of a `Job` as its arguments."""
    root, script, call, answer = sys.argv[-4:]
    job = Job(Path(root), Path(script), call, Path(answer))

    def deliver(model: RawModel) -> NoReturn:
        job.answer.write_bytes(pickle.dumps(model))
        os._exit(0)

    if job.script.suffix.lower() == ".tcl":
        from seisfrag.importers.opensees.recording.tcl import run_tcl

        run_tcl(job, deliver)
    from seisfrag.importers.opensees.recording.python import run_python

    run_python(job, deliver)
