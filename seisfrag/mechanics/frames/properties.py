"""The table of a frame's IMK hinges, and warnings on the regressions behind it."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.mechanics.frames.model import FrameSolver
from seisfrag.solvers.rules import imk
from seisfrag.solvers.rules.failure import ULTIMATE


def describe_properties(frame: FrameSolver) -> Findings:
    """Of a single sample: a row for each IMK hinge and direction, in the order of the members."""
    model, skeleton, findings = frame.model, frame.model.skeleton, Findings()
    members, nodes = model.hinge_names()
    rows = {}
    for own, spring in frame.hinges.own_rules:
        (member, end), section = model.places[own[0]], model.section_of(own[0])
        name, placing = (
            skeleton.end_sections[member][end],
            skeleton.placing(model.places[own, 0], frame.compression),
        )
        if words := section.beyond_tests(model.inputs, placing):
            findings.warnings.append(
                f"Section {name} is outside the tests behind its hinges' regression: "
                f"{'; '.join(words)}. Check its sizes, or give its 'hinge' values of its own."
            )
        if not (section.hinge and section.hinge.type.startswith("imk")):
            continue
        loads = np.where(placing.upright, placing.axial, 0.0)[0]
        for hinge, load, parameters in zip(own, loads, spring.values(1)[0], strict=True):
            place = {"member": members[hinge], "node": nodes[hinge], "section": name}
            for side, direction in enumerate(("positive", "negative")):
                kind = {"direction": direction, "type": section.hinge.type, "axial_load": load}
                rows[hinge, side] = place | kind | _backbone(parameters, side)
    for at in sorted(rows):
        findings.add("hinge_properties", **rows[at])
    return findings


def _backbone(parameters: Floats, side: int) -> dict[str, float | None]:
    """The keys that a spring's parameters stand for. Those that are infinite are left empty."""
    stiffness, moment, cap = parameters[[0, imk.YIELD + side, imk.CAP_Y + side]]
    keys = {
        "stiffness": stiffness,
        "yield_moment": moment,
        "capping_ratio": cap / moment,
        "precapping": parameters[imk.CAP_X + side] - moment / stiffness,
        "postcapping": -cap / parameters[imk.FALL + side],
        "ultimate": parameters[ULTIMATE + side],
        "residual": parameters[imk.FLOOR + side] / moment,
        "deterioration": parameters[imk.STRENGTH] / parameters[imk.YIELD],
    }
    return {key: float(f"{x:.12g}") if np.isfinite(x) else None for key, x in keys.items()}
