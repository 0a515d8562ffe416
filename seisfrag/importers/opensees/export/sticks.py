"""An oscillator or a shear building as the tables and the ``build`` of a script."""

import numpy as np

from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.importers.opensees.export.materials import Materials, legend
from seisfrag.importers.opensees.export.script import Script, literal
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
        script.note("Seisfrag also ends a run, as a collapse, once a storey has no strength left.")
    _damping(stick, mean, script)


def _damping(stick: Storeyed, mean: Inputs, script: Script) -> None:
    damping, frequencies = stick.damping, stick.linear_system(mean).modes.frequencies
    if not isinstance(damping, Quantity):
        on_mass, on_stiffness = (float(a[0]) for a in damping.coefficients(mean, frequencies))
        script.call("ops.rayleigh", on_mass, 0.0, on_stiffness, 0.0)
        return
    ratio = literal(float(damping.evaluate(mean)[0]))
    script.full_system = True
    script.build.append(f"ops.modalDamping(*[{ratio} for w in frequencies(len(floors))])")
