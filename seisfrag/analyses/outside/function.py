"""Runs of a Python function."""

import numpy as np

from seisfrag.analyses.analysis import Setting
from seisfrag.analyses.outside.one_by_one import Job, OneByOne, Reply
from seisfrag.analyses.outside.processes import Worker, Workers, local_name, write_files
from seisfrag.base.errors import InputError
from seisfrag.structures.python import PythonModel

_LEAST_IMPORT_TIME = 300.0  # s; a short `timeout` is for runs, not for importing libraries
_OWN_PYTHON = "seisfrag's own Python environment unless 'interpreter' names another"


class FunctionRuns(OneByOne):
    """Calls ``analyse(variables, motion)`` in worker processes."""

    def __init__(self, model: PythonModel, setting: Setting) -> None:
        super().__init__(model, setting)
        if setting.gauge and not setting.motions:
            raise InputError(
                "there is no motion to scale or measure", "Add 'records'.", key=("intensity",)
            )
        self._model, self._workers = model, Workers(model.interpreter)
        self._path = str(model.function.source.path.absolute())

    def start(self) -> None:
        self._workers.start()

    def stop(self) -> None:
        self._workers.stop()

    def reply(self, job: Job) -> Reply:
        # Arrays go as bytes, since one numpy cannot always unpickle another's.
        motion = job.ground and {
            name: value.astype(float).tobytes() if isinstance(value, np.ndarray) else value
            for name, value in vars(job.ground).items()
        }
        with self._workers.one() as worker:
            if not worker.ready:
                self._load(worker)
            answer = worker.ask(("call", job.variables, motion), self._model.timeout)
        if answer.outcome == "done":
            return Reply(answer.content, output=answer.output)
        return Reply({}, answer.content, answer.output)

    def _load(self, worker: Worker) -> None:
        function = self._model.function
        files = {local_name(file): file.data for file in self._model.files}
        write_files(worker.folder, files | function.neighbours)
        request = ("load", function.name, self._path, function.source.data)
        answer = worker.ask(request, max(self._model.timeout, _LEAST_IMPORT_TIME))
        if answer.outcome != "done":
            raise InputError(
                f"{function.source.name} cannot be loaded: {answer.content}",
                f"It runs in {self._model.interpreter or _OWN_PYTHON}, and in a folder of its own: "
                "list the files that it reads under 'files'.",
                key=("structure", "function"),
            )
        worker.ready = True
