"""A small study for each pairing: of a structure with a method or an analysis, of a structure's
parts with what treats them apart, and of a study's blocks with a method.

The tests run every one, and the manual's tables are written from the same studies.
"""

import json
import sys
from pathlib import Path

import seisfrag
from seisfrag.importers.opensees.export.exporting import export_study
from seisfrag.study.unserved import describe_unserved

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

_IMK = {"capping_ratio": 1.15, "precapping": 0.03, "postcapping": 0.2, "deterioration": 1.5}
_DAMPER = {"coefficient": 60, "exponent": 0.5}
_BRACED_DAMPER = {"coefficient": 100, "stiffness": 2e4}
_ISOLATOR = {**_STOREY, "height": 0.5, "stiffness": 1500, "isolator": True}
_SECTION = {"E": "25e6 * x", "A": 0.1, "I": 0.001, "depth": 0.35}
_STEEL = {"depth": 0.25, "flange_width": 0.12, "flange_thickness": 0.009, "web_thickness": 0.006}
_LAYER = {"count": 2, "diameter": 0.016}
_CONCRETE = {
    "type": "concrete",
    "width": 0.3,
    "depth": 0.3,
    "cover": 0.03,
    "bars": {"top": _LAYER, "bottom": _LAYER},
    "stirrups": {"diameter": 0.008, "spacing": 0.1},
    "fc": "28e3 * x",
    "fy": 420e3,
}


def _storeys(*storeys, **keys):
    return {"type": "shear_building", "storeys": list(storeys), **keys}


def _frame(section, storey=None, **keys):
    storey = {**STRUCTURES["frame"]["storeys"][0], "beam_load": 5, **(storey or {})}
    return {**STRUCTURES["frame"], "sections": {"S": section}, "storeys": [storey] * 2, **keys}


def _on_planes(plane, **floor):
    building = STRUCTURES["diaphragm_building"]
    planes = [{**each, "structure": plane} for each in building["planes"]]
    return {**building, "floors": [{**building["floors"][0], **floor}] * 2, "planes": planes}


_IMK_STOREY = {**_STOREY, "hysteresis": {"type": "imk_peak_oriented", "yield_force": 30, **_IMK}}
_IMK_FRAME = _frame({**_SECTION, "yield_moment": 40, "hinge": {"type": "imk_bilinear", **_IMK}})
_STEEL_SECTION = {"type": "steel", **_STEEL, "fy": 250e3, "E": "2e8 * x"}
_PINCHED = {
    "type": "pinching4",
    "backbone": [["0.004 / x", 30], [0.03, 36], [0.2, 20]],
    "reload_displacement": 0.4,
    "reload_force": 0.4,
    "unload_force": 0.05,
}
# Structures with a part that some analyses treat apart, by what the manual calls each.
PARTS = {
    "storeys with a deteriorating rule": _storeys(_IMK_STOREY, _IMK_STOREY, p_delta=True),
    "storeys with a curved rule": _storeys(
        *[{**_STOREY, "hysteresis": {**_SPRING, "type": "menegotto_pinto"}}] * 2
    ),
    "storeys with `parallel` springs": _storeys(
        *[
            {
                "height": 3,
                "mass": 20,
                "hysteresis": {
                    "type": "parallel",
                    "springs": [{"stiffness": 500}, {"hysteresis": _PINCHED}],
                },
            }
        ]
        * 2
    ),
    "storeys with dampers": _storeys({**_STOREY, "dampers": _DAMPER}, _STOREY),
    "elastic storeys with linear dampers": _storeys(
        *[{**_STOREY, "hysteresis": None, "dampers": _BRACED_DAMPER}] * 2
    ),
    "storeys on an isolator": _storeys(_ISOLATOR, _STOREY, _STOREY),
    "storeys with `tangent` damping": _storeys(
        _STOREY, _STOREY, damping={"type": "rayleigh", "ratio": 0.05, "basis": "tangent"}
    ),
    "a stick with `pinching4`": STRUCTURES["stick"]
    | {"capacity": [["0.005 / x", 0.1], [0.03, 0.13], [0.3, 0.1]]}
    | {"hysteresis": {"type": "pinching4"}},
    "a frame with IMK hinges and a leaning column": _IMK_FRAME
    | {"storeys": [{**_IMK_FRAME["storeys"][0], "leaning_load": 100}] * 2, "p_delta": True}
    | {"damping": {"type": "rayleigh", "ratio": 0.05, "basis": "members"}},
    "a steel frame with panel zones": _frame(_STEEL_SECTION, {"mass": 6}, joints="panel_zone"),
    "a concrete frame with fitted hinges": _frame(
        {**_CONCRETE, "hinge": {}, "cracking": "haselton"}, joints="rigid"
    ),
    "a frame with P–M diagrams": _frame(
        {**_SECTION, "diagram": [[-300, 0], [0, 35], [400, 60], [1500, 0]]}
    ),
    "a frame with shear strengths": _frame({**_CONCRETE, "shear_strength": "aci"}),
    "a frame with a bar of any rule": _frame(
        {**_SECTION, "yield_moment": 40},
        bars=[
            {
                "bay": 1,
                "area": 1e-4,
                "E": 2e8,
                "hysteresis": {"type": "self_centring", "yield_force": 10, "dissipation": 0.6},
            }
        ],
    ),
    "a building with flexible floors": _on_planes(
        _storeys(_IMK_STOREY, _IMK_STOREY),
        diaphragm={"along": "y", "span": 8, "shear_stiffness": 5e3},
    ),
    "a building with dampers, on isolators": _on_planes(
        _storeys({**_STOREY, "isolator": True}, {**_STOREY, "dampers": _BRACED_DAMPER})
    ),
}

_MOTION = {
    "synthetic": "kanai_tajimi",
    "s0": 0.01,
    "omega_g": 15,
    "zeta_g": 0.6,
    "duration": 3,
    "dt": 0.01,
}
_PULSE = {**_MOTION, "duration": 0.6, "dt": 0.02, "count": 1}
_SET = {**_PULSE, "count": 4}
_LEVELS = {"measure": "pga", "levels": [0.1, 0.2]}
_LOSS = {"hazus": {"building_type": "S1", "code": "high", "occupancy": "COM4"}}
_SEARCH = {"measure": "sa", "search": {"up_to": 2, "tolerance": 0.3}}
_P695 = {"period": 0.5, "category": "dmax", "quality": {"design": "B", "tests": "B", "model": "B"}}
_MARGIN = {
    "records": {**_PULSE, "count": 2},
    "intensity": _SEARCH,
    "analysis": {"collapse_drift": 0.004},
    "limit_states": {"collapse": "collapsed >= 1"},
    "p695": _P695,
}
# What each use gives `write_study`, and the table that it must fill.
USES = {
    "`time_history`, with `loss`": ({"keys": {"records": _PULSE, "loss": _LOSS}}, "loss_by_level"),
    "`axial_force: varying`": (
        {"keys": {"records": _PULSE, "analysis": {"axial_force": "varying"}}},
        "responses",
    ),
    "`response_spectrum`": ({"analysis": "response_spectrum"}, "responses"),
    "`pushover`": ({"analysis": "pushover"}, "capacity"),
    "`rvt`": ({"method": "rvt"}, "limit_states"),
    "`p695`": ({"keys": _MARGIN}, "p695"),
    "`export`": ({}, None),
}
_HAZARD = {"levels": [0.002, 2], "annual_rates": [0.1, 1e-5]}
_STRIPES = [
    {"level": level, "records": {**_PULSE, "count": 2, "seed": seed}}
    for seed, level in enumerate(_LEVELS["levels"])
]
_STRIPED = {"records": None, "intensity": {"measure": "pga", "stripes": _STRIPES}}
# The keys that each block gives a study of `ELASTIC`, and the table that it must fill.
BLOCKS = {
    "`intensity.stripes`, with `consistency`": (
        {**_STRIPED, "hazard": _HAZARD, "consistency": {**_HAZARD, "measure": "pgv"}},
        "consistency",
    ),
    "`intensity.also`": (
        {"records": _SET, "intensity": {"measure": "pga", "also": {"measure": "pgv"}}},
        "fragility",
    ),
    "`intensity.search`": ({"intensity": _SEARCH}, "ida"),
    "`analysis.histories`": ({"analysis": {"histories": "roof_displacement"}}, "histories"),
    "`loss`": ({"intensity": _LEVELS, "hazard": _HAZARD, "loss": _LOSS}, "annual_loss"),
    "`hazard.demands`": (
        {"intensity": _LEVELS, "hazard": {**_HAZARD, "demands": {"max_drift": 0.001}}},
        "demand_hazard",
    ),
    "`measures`": (
        {"records": _SET, "measures": {"compare": {"measure": "pgv"}, "response": "max_drift"}},
        "measures",
    ),
    "`cases.grid`": ({"cases": {"grid": [{"variables.x.cov": [0.1, 0.2]}]}}, "limit_states"),
}
ELASTIC = _storeys(*[{**_STOREY, "hysteresis": None}] * 2)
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


def write_study(folder, structure, method="deterministic", analysis=None, limit=0.01, keys=None):
    """Write a pairing's study into `folder`, and give its path. `keys` replace the usual ones."""
    motion = {**_MOTION, "scale": "x^-3"}  # it outweighs the stiffness, whose effect is erratic
    study = {
        "variables": {"x": {"dist": "lognormal", "mean": 1, "cov": 0.15}},
        "structure": (STRUCTURES | PARTS)[structure],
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
    study |= keys or {}
    Path(folder, "model.py").write_text(_MODEL)
    Path(folder, "study.yaml").write_text(json.dumps(study))
    return Path(folder, "study.yaml")


def write_block(folder, block, method):
    """The study of a block and a method."""
    keys = {"structure": ELASTIC, **BLOCKS[block][0]}
    if method == "rvt" and "levels" in keys.get("intensity", ()):  # it cannot scale to a pga
        keys["intensity"] = {**keys["intensity"], "measure": "scale"}
    return write_study(folder, "shear_building", method, keys=keys)


def is_idle(path):
    """Whether a study that loads has a key that its structure or its method makes no use of."""
    case = seisfrag.load(path).cases[0]
    if getattr(case.analysis, "axial_force", "") == "varying":
        return not case.problem.setting.structure.has_diagrams
    return bool(describe_unserved(case).warnings)


def refusal(path, exported=False):
    """The error that loading a study gives, or writing it for OpenSees; or None."""
    try:
        study = seisfrag.load(path)
        if exported:
            export_study(study, None, "model")
    except seisfrag.InputError as error:
        return error
    return None
