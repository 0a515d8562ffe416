"""What can be asked of a structure's members, beyond what its analyses give unasked."""

from collections.abc import Mapping
from dataclasses import dataclass

SHEAR_RATIO, SHEARED = "shear_ratio", "collapsed_by_shear"
# The columns of the `members` table. They travel among the responses, each as (runs, members),
# under names that no study can use.
COLUMNS = {
    f"({name})": name
    for name in (
        *("shear", "shear_strength", "shear_ratio", "moment"),
        *("rotation", "rotation_capacity", "rotation_ratio", "compression_min", "compression_max"),
    )
}


@dataclass(frozen=True)
class MemberOptions:
    """What an analysis wants of them."""

    varying: bool = False  # in a history, hinges follow their axial force
    listed: bool = False  # histories and pushes give `COLUMNS`


def shear_collapse_units(members: Mapping[str, str]) -> dict[str, str]:
    """What a history adds, given the responses of the members."""
    return {SHEARED: ""} if SHEAR_RATIO in members else {}
