"""A table of runs that another program made, as the structure."""

from typing import Literal

from seisfrag.base.sources import File
from seisfrag.structures.common.structure import Structure


class RunTable(Structure):
    """Runs made in any program. It stands for both the structure and the records, and `intensity`
    gives only the measure of its levels."""

    type: Literal["run_table"]
    file: File
    """A row for each run: `record`, `level`, the responses, and optionally `sample` and
    `collapsed`. Loss reads `drift_1…`, `acceleration_0…` (0 is the ground) and `residual_drift`."""

    def default_analysis(self, has_records: bool) -> str:
        return "external"
