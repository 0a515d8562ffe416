"""How far peaks at the default step are from those at a far finer one, under far-field records."""

import harness
import numpy as np
from references.storeys import GRAVITY, eight_storeys

import seisfrag

RECORDS = str(harness.ROOT / "records" / "p695_far_field" / "*a_*.AT2.gz")
PERIODS = (0.05, 0.1, 0.2, 0.5, 1, 2, 5)


def errors(structure, intensity, substeps):
    """Each run's worst error in displacements and drifts, and in accelerations."""
    study = {"structure": structure, "records": [RECORDS], "intensity": intensity}
    fine = {"analysis": {"type": "time_history", "substeps": substeps}}
    default, converged = (seisfrag.run(study | keys, workers=1).runs() for keys in ({}, fine))
    groups = (("displacement", "roof_displacement", "drift", "isolator"), ("acceleration",))
    names = [name for name in default.responses if not name.endswith("tive")]
    return [
        np.max([abs(default[n] / converged[n] - 1) for n in names if n.startswith(group)], axis=0)
        for group in groups
    ]


def oscillators(rule):
    """Yielding ones are shaken to between 1.5 and 8 times their strength."""
    found = []
    for period in PERIODS:
        structure = {"type": "sdof", "period": period}
        if rule:
            structure["hysteresis"] = {"type": rule, "yield_force": 0.1 * GRAVITY}
        levels = np.geomspace(0.15, 0.8, 8).tolist() if rule else [1]
        substeps = 40 if period > 0.2 else 150
        found.append(errors(structure, {"measure": "sa", "levels": levels}, substeps))
    return np.hstack(found)


def building(storeys, rule):
    if rule is None:
        storeys = [{key: row[key] for key in ("height", "mass", "stiffness")} for row in storeys]
    intensity = {"measure": "pga", "levels": np.geomspace(0.2, 1.5, 8).tolist() if rule else [1]}
    return errors({"type": "shear_building", "storeys": storeys}, intensity, 40)


def three_storey_building(rule):
    """Its period is 0.47 s."""
    rows = zip((200, 200, 150), (180e3, 150e3, 100e3), (1350, 1100, 650), strict=True)
    storeys = [
        {
            "height": 3,
            "mass": mass,
            "stiffness": stiffness,
            "hysteresis": {"type": rule, "yield_force": strength, "hardening": 0.03},
        }
        for mass, stiffness, strength in rows
    ]
    return building(storeys, rule)


def eight_storey_building(rule):
    return building(eight_storeys(rule), rule)


def retrofitted():
    """Three storeys with the keys that ask most of the step, by name."""
    rows = list(zip((200, 200, 150), (180e3, 150e3, 100e3), (1350, 1100, 650), strict=True))

    def storeys(keys=lambda k, f: {}):
        steel = {"type": "bilinear", "hardening": 0.03}
        return [
            {"height": 3, "mass": m, "stiffness": k, "hysteresis": steel | {"yield_force": f}}
            | keys(k, f)
            for m, k, f in rows
        ]

    def dampers(exponent, brace):
        law = {"exponent": exponent}
        return lambda k, f: {"dampers": law | {"coefficient": f, "stiffness": brace and brace * k}}

    def pinched(k, f):
        rule = {"type": "pinching4", "reload_displacement": 0.5, "reload_force": 0.25}
        points = [[f / k, f], [4 * f / k, 1.2 * f], [40 * f / k, 1.5 * f]]
        return {"hysteresis": rule | {"unload_force": 0.05, "backbone": points}}

    bearing = {"type": "bilinear", "yield_force": 500, "hardening": 0.1}
    layer = {"height": 0.5, "mass": 200, "stiffness": 40e3, "isolator": True, "hysteresis": bearing}
    tangent = {"type": "rayleigh", "stiffness": 0.0075, "basis": "tangent"}
    return {
        "pinching4": {"storeys": storeys(pinched)},
        "dampers on stiff braces": {"storeys": storeys(dampers(0.3, 5)), "damping": 0.02},
        "rigid dampers": {"storeys": storeys(dampers(0.3, None)), "damping": 0.02},
        "isolators": {"storeys": [layer, *storeys()]},
        "tangent damping": {"storeys": storeys(), "damping": tangent},
    }


def show(title, found):
    moves, accelerations = 100 * np.array(found)
    print(f"{title}: {len(moves)} runs")
    for name, error in (("displacement", moves), ("acceleration", accelerations)):
        usual, worst = np.percentile(error, [95, 100])
        print(f"  {name}: 95% within {usual:.2f}%, worst {worst:.2f}%", flush=True)


def with_devices():
    intensity = {"measure": "pga", "levels": np.geomspace(0.2, 1.5, 8).tolist()}
    for name, keys in retrofitted().items():
        show(f"three storeys, {name}", errors({"type": "shear_building"} | keys, intensity, 40))


def main():
    for shake in (oscillators, three_storey_building, eight_storey_building):
        for rule in (None, "bilinear", "takeda", *(["bouc_wen"] if shake is oscillators else [])):
            show(f"{shake.__name__}, {rule or 'elastic'}", shake(rule))
    with_devices()


if __name__ == "__main__":
    main()
