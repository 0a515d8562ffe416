"""The analysis of a study with no structure, whose limit states are in its variables alone."""

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Pace, Responses
from seisfrag.base.runs import Status


class NoStructure(Evaluator):
    """Gives no responses, and never fails."""

    pace = Pace(2**20, 2**20)

    def __init__(self) -> None:
        self.responses = {}

    def evaluate(self, batch: Batch) -> Responses:
        return Responses({}, np.array(Status.SURVIVED, np.int8))
