"""What else a study with a ``run_table`` may have."""

from seisfrag.base.errors import InputError
from seisfrag.study.schema import StudyFile


def check_beside_table(file: StudyFile) -> None:
    """Refuse the blocks that a table of runs stands for.

    Raises:
        InputError: the study has one, or does not name the measure of the table's levels.
    """
    intensity = file.intensity
    if file.records:
        raise InputError("a run_table stands for the records too", "Remove them.", key=("records",))
    if file.analysis and file.analysis.type != "external":
        raise InputError("a run_table is analysed already", "Remove it.", key=("analysis",))
    if intensity is None:
        raise InputError(
            "the study does not say what the table's levels measure",
            "Add, for example, 'intensity: {measure: sa, period: 1.0}'.",
            key=("structure",),
        )
    for key in ("levels", "search", "stripes"):
        if getattr(intensity, key):
            mend = "Remove it, and keep only the measure."
            raise InputError("a run_table has its own levels", mend, key=("intensity", key))
