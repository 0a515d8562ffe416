"""An oscillator, a shear building or a stick as the tables and the ``build`` of a script."""

import numpy as np
from scipy.linalg import eigvalsh

from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.damping import Rayleigh
from seisfrag.importers.opensees.export.materials import Material, Materials, legend
from seisfrag.importers.opensees.export.script import Script, literal
from seisfrag.importers.spelling import comment
from seisfrag.mechanics.damping import Inherent
from seisfrag.structures.common.storeyed import Storeyed


def write_stick(stick: Storeyed, mean: Inputs, script: Script) -> None:
    """Add the mean structure to ``script``.

    Raises:
        InputError: it has a rule that cannot be written.
    """
    storeys, materials = stick.evaluate(mean), Materials(mean, script)
    springs = {
        f"storey {number}": materials.of(rule, float(stiffness))
        for number, (rule, stiffness) in enumerate(
            zip(stick.rules, storeys.stiffnesses[0], strict=True), start=1
        )
    }
    levels = [0.0] if storeys.heights is None else np.cumsum(storeys.heights[0]).tolist()
    script.parts.add("stick")
    script.constant("MASSES", storeys.masses[0].tolist(), "of the floors, from the ground up")
    script.constant("LEVELS", levels)
    about = "Each storey's shear against its deformation."
    script.table("SPRINGS", springs, [about, *legend(springs.values(), script)])
    script.build += [
        "start(ndf=2)",
        "nodes = [floor_node(0.0, 0.0), *map(floor_node, LEVELS, MASSES)]",
        "floors = nodes[1:]",
        "for below, above, law in zip(nodes, floors, SPRINGS.values()):",
        "    spring(below, above, law)",
    ]
    if stick.p_delta:
        script.build += [
            "# P-Delta is a negative spring: the weight at and above a storey, over its height.",
            "for n, (below, above) in enumerate(zip(nodes, floors)):",
            "    height = LEVELS[n] - (LEVELS[n - 1] if n else 0.0)",
            '    spring(below, above, ("Elastic", -G * sum(MASSES[n:]) / height))',
        ]
    if any(stick.rules):
        script.note("The study also ends a run, as a collapse, once a storey has no strength left.")
    if storeys.ends is not None:
        script.note("The study ends a run where a storey passes the last point of 'capacity'.")
    _dampers(stick, materials, script)
    (_isolated_damping if stick.isolated else _damping)(stick, mean, script)


def _dampers(stick: Storeyed, materials: Materials, script: Script) -> None:
    dampers: dict[int, list[Material]] = {}
    for storey, own in enumerate(stick.storey_dampers, start=1):
        for damper in own:
            law = materials.number(damper.coefficient), materials.number(damper.exponent)
            braced = damper.stiffness and (
                "ViscousDamper",
                materials.number(damper.stiffness),
                *law,
            )
            dampers.setdefault(storey, []).append(braced or ("Viscous", *law))
    if dampers:
        kinds = legend((law for own in dampers.values() for law in own), script)
        script.table("DAMPERS", dampers, ["Those of each storey, by its number.", *kinds])
        script.build += [
            "for storey, laws in DAMPERS.items():",
            "    for law in laws:",
            "        spring(nodes[storey - 1], nodes[storey], law, damped=False)",
        ]


def _damping(stick: Storeyed, mean: Inputs, script: Script) -> None:
    damping, frequencies = stick.damping, stick.linear_system(mean).modes.frequencies
    if not isinstance(damping, Quantity):
        on_mass, on_stiffness = (float(a[0]) for a in damping.coefficients(mean, frequencies))
        script.call("ops.rayleigh", on_mass, *_betas(damping, on_stiffness, script))
        return
    ratio = literal(float(damping.evaluate(mean)[0]))
    script.full_system = True
    script.build.append(f"ops.modalDamping(*[{ratio} for w in frequencies(len(floors))])")


def _betas(damping: Rayleigh, on_stiffness: float, script: Script) -> tuple[float, float, float]:
    """betaK, betaKinit and betaKcomm."""
    if damping.basis == "initial":
        return 0.0, on_stiffness, 0.0
    script.note(
        "On a falling branch, tangent damping is negative in OpenSees and zero in seisfrag."
    )
    return 0.0, 0.0, on_stiffness


def _isolated_damping(stick: Storeyed, mean: Inputs, script: Script) -> None:
    damping, system = stick.damping, stick.linear_system(mean)
    script.build += comment(
        "Damping is that of the building above the isolator, fixed at floor 1. Damping to the "
        "ground would brake the isolated motion (Ryan and Polanco, 2008).",
        indent=4,
    )
    if isinstance(damping, Quantity):
        dashpots = -np.triu(Inherent(damping, mean, system, np.arange(1)).matrix()[0], 1)
    else:
        above = eigvalsh(system.stiffness[0, 1:, 1:], system.mass[0, 1:, 1:])
        on_mass, on_stiffness = damping.coefficients(mean, np.sqrt(above)[None])
        dashpots = np.zeros_like(system.mass[0])
        dashpots[0, 1:] = on_mass * system.mass[0].diagonal()[1:]
        betas = literal(_betas(damping, float(on_stiffness[0]), script))
        script.build += [
            "above = [tag for tag in ops.getEleTags() if nodes[0] not in ops.eleNodes(tag)]",
            f'ops.region(next(TAGS), "-eleOnly", *above, "-rayleigh", 0.0, *{betas})',
        ]
    pairs = {(int(i) + 1, int(j) + 1): float(dashpots[i, j]) for i, j in np.argwhere(dashpots)}
    script.table("DASHPOTS", pairs, ["The damping matrix, as a dashpot between two floors."])
    script.build += [
        "for (one, other), dashpot in DASHPOTS.items():",
        '    spring(nodes[one], nodes[other], ("Elastic", 0.0, dashpot), damped=False)',
    ]
