"""The installed command's entry. It imports little, so that Ctrl-C is caught from the start."""

import gc
import io
import os
import sys


def main() -> None:
    """Set the process up, and run the command."""
    # Batches already fill the cores, and the matrices are too small to gain from more threads.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Imports make a million objects that last, and searching them for garbage, as they come and
    # again at exit, takes a fifth of a small study's time.
    gc.set_threshold(100_000, 50, 50)
    try:
        from seisfrag.cli.group import seisfrag
        from seisfrag.cli.terminal import tell_of_waits

        if "--quiet" not in sys.argv:
            tell_of_waits()
        seisfrag(prog_name="seisfrag")
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()
