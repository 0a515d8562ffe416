"""A small study for each pairing of a structure with a method or an analysis.

The tests run every one, and the manual's tables are written from the same studies.
"""

import json
import sys
from pathlib import Path

import seisfrag

_SPRING = {"type": "bilinear", "yield_force": 30, "hardening": 0.1}
_STOREY = {"height": 3, "mass": 20, "stiffness": "8000 * x", "hysteresis": _SPRING}
_PLANE = {"type": "shear_building", "storeys": [{"stiffness": "4000 * x", "hysteresis": _SPRING}]}

STRUCTURES = {
    "sdof": {"type": "sdof", **_STOREY},
    "shear_building": {"type": "shear_building", "storeys": [_STOREY, _STOREY]},
    "stick": {
        "type": "stick",
        "capacity": [["0.005 / x", 0.1], [0.5, 1]],
        "hysteresis": {"type": "bilinear"},
        "storeys": 2,
        "storey_height": 3,
    },
    "matrices": {
        "type": "matrices",
        "mass": [[20, 0], [0, 20]],
        "stiffness": [["16000 * x", "-8000 * x"], ["-8000 * x", "8000 * x"]],
    },
    "frame": {
        "type": "frame",
        "bays": [5],
        "sections": {
            "S": {"E": "25e6 * x", "A": 0.1, "I": 0.001, "yield_moment": 40, "hardening": 0.1}
        },
        "storeys": [{"height": 3, "mass": 20, "column": "S", "beam": "S"}],
    },
    "wall": {
        "type": "wall",
        "length": 1,
        "thickness": 0.15,
        "panels": 2,
        "concrete": {"fc": "28e3 * x"},
        "steel": {"fy": 420e3},
        "reinforcement": {"vertical": 0.005, "horizontal": 0.005},
        "storeys": [{"height": 3, "mass": 20}],
    },
    "diaphragm_building": {
        "type": "diaphragm_building",
        "floors": [{"height": 3, "mass": 20, "inertia": 200, "centre": [0, 0]}],
        "planes": [
            {"at": at, "angle": angle, "structure": _PLANE}
            for at, angle in (([0, 3], 0), ([0, -2], 0), ([4, 0], 90), ([-4, 0], 90))
        ],
    },
    "capacity_curve": {
        "type": "capacity_curve",
        "dy": "0.01 / x",
        "ay": 0.2,
        "du": 0.2,
        "au": 0.25,
    },
    "python": {"type": "python", "function": "model.py:analyse"},
    "command": {"type": "command", "command": [sys.executable, "-S", "model.py", "{{x}}"]},
    "worksheet": {"type": "worksheet", "file": "runs.csv"},
    "run_table": {"type": "run_table", "file": "made.csv"},
}
METHODS = {
    "deterministic": {},
    "pem": {},
    "mc": {"samples": 40},
    "rsm": {},
    "form": {},
    "importance_sampling": {"samples": 100, "target_cov": 0.3},
    "subset": {"samples": 100, "target_cov": 0.3},
    "rvt": {"check_samples": 0},
}
_CODE_SPECTRUM = {"type": "ec8", "spectrum": 1, "ground": "B", "ag": 0.1}
ANALYSES = {
    "modal": {},
    "time_history": {},
    "response_spectrum": {"demand": _CODE_SPECTRUM},
    "equivalent_static": {"demand": _CODE_SPECTRUM},
    "pushover": {},
    "cyclic_pushover": {"history": [0.01, -0.01]},
    "capacity_spectrum": {"demand": _CODE_SPECTRUM},
    "external": {},
}
_RESPONSES = {"sdof": "displacement", "capacity_curve": "sd"}
_MODEL = """
def analyse(variables, motion):
    return {"roof_displacement": 0.01 / variables["x"]}

if __name__ == "__main__":
    import sys
    open("responses.json", "w").write('{"roof_displacement": %r}' % (0.01 / float(sys.argv[1])))
"""


def response(structure):
    """What the limit state of a structure's studies is written in."""
    return _RESPONSES.get(structure, "roof_displacement")


def write_study(folder, structure, method="deterministic", analysis=None, limit=0.01):
    """Write a pairing's study into `folder`, and give its path."""
    motion = {
        "synthetic": "kanai_tajimi",
        "s0": 0.01,
        "scale": "x^-3",  # it outweighs the stiffness, whose effect on one motion is erratic
        "omega_g": 15,
        "zeta_g": 0.6,
        "duration": 3,
        "dt": 0.01,
    }
    study = {
        "variables": {"x": {"dist": "lognormal", "mean": 1, "cov": 0.15}},
        "structure": STRUCTURES[structure],
        "records": motion if method == "rvt" else {**motion, "count": 1},
        "method": {"type": method, **METHODS[method]},
    }
    if analysis:
        study["analysis"] = {"type": analysis, **ANALYSES[analysis]}
    if "demand" in study.get("analysis", {}):
        del study["records"]
    if analysis in (None, "external"):
        study["limit_states"] = {"far": f"{response(structure)} >= {limit}"}
    if structure == "run_table":  # the variable can act only on what is derived from its rows
        study.pop("records", None)
        study |= {"intensity": {"measure": "pga"}, "derived": {"roof_displacement": "peak / x"}}
        Path(folder, "made.csv").write_text("record,level,peak\na,0.1,0.01\n")
    Path(folder, "model.py").write_text(_MODEL)
    Path(folder, "study.yaml").write_text(json.dumps(study))
    return Path(folder, "study.yaml")


def refusal(path):
    """The error that loading a study gives, or None."""
    try:
        seisfrag.load(path)
    except seisfrag.InputError as error:
        return error
    return None
