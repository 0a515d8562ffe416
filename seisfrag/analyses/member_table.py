"""The ``members`` table: each member's forces and rotation beside its capacities, in each run."""

from collections.abc import Callable, Mapping

import numpy as np

from seisfrag.analyses.analysis import Batch, Setting
from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.mechanics.members import COLUMNS, MemberOptions
from seisfrag.structures.common.structure import Structure

# The runs are made again for the table. More than these would slow a study that checks no member.
_RUNS_UNASKED = 64

# From a structure and a record's place in the batch, to the `COLUMNS` of that record's runs.
Runs = Callable[[Structure, int], Mapping[str, Floats]]


def member_table(
    setting: Setting, batch: Batch, records: tuple[str, ...], runs: Runs, varying: bool = False
) -> Findings:
    """That of a batch of one sample. It is empty unless the structure has members."""
    structure, findings = setting.structure, Findings()
    if structure is None or not (members := structure.member_list(setting.mean)):
        return findings
    count = len(batch.records) if batch.levels is None else int((~np.isnan(batch.levels)).sum())
    asked = structure.checks_members or varying
    most = limits.MEMBER_ROWS // len(members) if asked else _RUNS_UNASKED
    if count > most:
        unless = "" if asked else ", unless a section has a 'shear_strength'"
        findings.notes.append(f"Members are listed for at most {most:,} runs{unless}.")
        return findings
    listing = structure.with_members(MemberOptions(varying, listed=True))
    names, sections = zip(*members, strict=True)
    for position, record in enumerate(batch.records):
        request, _ = batch.request(position, setting.gauge)
        found = runs(listing, position) if len(request.samples) else {}
        for run in range(len(request.samples)):
            findings.add(
                "members",
                level=None if request.levels is None else request.levels[run],
                record=records[record],
                member=names,
                section=sections,
                **{name: found[key][run] for key, name in COLUMNS.items()},
            )
    return findings
