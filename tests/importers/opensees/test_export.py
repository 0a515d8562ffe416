"""Exported scripts, run in OpenSeesPy, against seisfrag's own results."""

import ast
import json

import numpy as np
import pytest

import seisfrag
from seisfrag.study.loading import load
from tests.importers.opensees.support import exported, in_opensees, need_opensees
from tests.support import EL_CENTRO, STUDIES, cli, run_study

EXPORTED = ("sdof", "shear_building", "frame")
BILINEAR = {"type": "bilinear", "yield_force": 300, "hardening": 0.03}
PORTAL = {
    "type": "frame",
    "bays": [6],
    "sections": {"S": {"E": 2e8, "A": 0.01, "I": 2e-4, "yield_moment": 200}},
    "storeys": [{"height": 4, "mass": 40, "column": "S", "beam": "S", "beam_load": 20}],
}


@pytest.fixture(scope="module")
def pulse(tmp_path_factory):
    """The two strongest seconds of El Centro."""
    (record,) = seisfrag.read_records(EL_CENTRO)
    path = tmp_path_factory.mktemp("records") / "pulse.txt"
    ground = record.acceleration[round(1 / record.dt) : round(3 / record.dt)]
    np.savetxt(path, np.r_[0, ground, 0])
    return {"file": str(path), "units": "g", "dt": record.dt}


def assert_agrees(study, folder):
    need_opensees()
    found, runs = in_opensees(exported(study, folder)), run_study(study).runs()
    structure = study["structure"]
    on_members = (
        isinstance(damping := structure.get("damping"), dict) and damping.get("basis") == "members"
    )
    if found["periods"]:
        assert found["periods"][0] == pytest.approx(runs["period_1"][0], rel=0.002)
    if "capacity" in found:
        assert found["converged"]
        for name in ("base_shear", "ultimate_shear"):
            assert found[name] == pytest.approx(runs[name][0], rel=0.02), name
    for index, run in enumerate(found.get("runs", ())):
        assert run["converged"]
        peaks = [name for name in run if "drift" in name or "displacement" in name]
        assert peaks
        for name in peaks:
            wanted = pytest.approx(runs[name][index], rel=0.05 if on_members else 0.02)
            assert run[name] == wanted, name
    return found, runs


@pytest.mark.parametrize(
    "path",
    [
        p
        for p in sorted(STUDIES.glob("*.yaml"))
        if any(f"type: {k}" in p.read_text("utf-8") for k in EXPORTED)
    ],
    ids=lambda path: path.stem,
)
def test_every_shipped_structure_agrees(path, pulse, tmp_path, monkeypatch):
    """Each is pushed if its study pushes it, and is otherwise shaken by a short record."""
    need_opensees()
    monkeypatch.chdir(STUDIES)
    studies = {}
    for case in load(path).cases:
        content, setting = case.document.content, case.problem.setting
        if setting.structure is None or setting.structure.type not in EXPORTED:
            continue
        study = {key: content[key] for key in ("units", "variables", "structure") if key in content}
        own = (each for each in case.numbers.quantities if each.key[0] == "structure")
        means = [quantity.evaluate(setting.mean)[0] for quantity in own]
        # Hinges on a P–M diagram cannot be exported for a push, but can for a history.
        if case.analysis.type == "pushover" and not setting.structure.has_diagrams:
            fixed = {"type": "pushover"} if case.analysis.pattern == "adaptive" else None
            study["analysis"] = fixed or content["analysis"]
        else:
            study["records"] = [pulse | {"scale": 2}]
            if setting.structure.type == "frame":  # a long step, which both programs take alike
                study["analysis"] = {"integrator": "average_acceleration", "substeps": 1}
        studies.setdefault(json.dumps([study["structure"], study.get("analysis"), means]), study)
    for study in studies.values():
        try:
            assert_agrees(study, tmp_path)
        except seisfrag.InputError as error:
            assert error.key[1] in ("walls", "nodes"), error


IMK = {"yield_force": [300, 260], "capping_ratio": 1.1, "precapping": 0.02, "postcapping": 0.2}
IMK |= {"residual": 0.3, "deterioration": 1.0}
POINTS = [[0.01, 300], [0.025, 360], [0.08, 250]]
PINCHING = {"reload_displacement": 0.5, "reload_force": 0.25, "unload_force": 0.05}
RULES = [
    BILINEAR | {"type": "clough", "capping": {"ductility": 2, "softening": 0.05, "residual": 0.3}},
    BILINEAR | {"type": "takeda"},
    BILINEAR | {"type": "menegotto_pinto"},
    BILINEAR | {"type": "self_centring", "dissipation": 0.6},
    BILINEAR | {"type": "bouc_wen", "exponent": 2, "beta": 0.7},
    IMK | {"type": "imk_bilinear"},
    IMK | {"type": "imk_peak_oriented"},
    IMK | {"type": "imk_pinching", "pinch_force": 0.4, "pinch_displacement": 0.5},
    {"type": "multilinear", "backbone": POINTS[:2], "ultimate": 0.5},
    {"type": "hysteretic", "backbone": POINTS, "pinch_force": 0.4, "pinch_displacement": 0.6},
    {"type": "pinching4", "backbone": [[0.01, 300], [0.02, 300], [0.09, 250]], **PINCHING},
]


def storey(rule=BILINEAR, **keys):
    return {"height": 3, "mass": 60, "stiffness": 30e3, "hysteresis": rule, **keys}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule["type"])
def test_every_rule_agrees(rule, pulse, tmp_path):
    study = {"structure": {"type": "sdof", **storey(rule)}, "records": [pulse | {"scale": 2.5}]}
    assert assert_agrees(study, tmp_path)[1]["ductility"] > 2


TANGENT = {"type": "rayleigh", "ratio": 0.05, "basis": "tangent"}
DAMPERS = [{"coefficient": 150}, {"coefficient": 120, "exponent": 0.5, "stiffness": 60e3}]
INFILLED = {
    "type": "parallel",
    "springs": [{"stiffness": 30e3, "hysteresis": BILINEAR}, {"stiffness": 4e3}],
}
ISOLATOR = storey(BILINEAR | {"hardening": 0.1, "yield_force": 120}, height=0.5, isolator=True)


@pytest.mark.parametrize(
    "keys",
    [
        {"storeys": [storey(dampers=DAMPERS), storey(INFILLED, stiffness=34e3)], "p_delta": True},
        {"storeys": [storey(), storey()], "damping": TANGENT, "p_delta": True},
        {"storeys": [ISOLATOR, storey(), storey(), storey()], "damping": 0.04},
        {"storeys": [ISOLATOR, storey(), storey()], "damping": TANGENT},
    ],
    ids=["dampers", "tangent", "isolated", "isolated-tangent"],
)
def test_devices_and_damping_agree(keys, pulse, tmp_path):
    study = {"structure": {"type": "shear_building", **keys}, "records": [pulse]}
    found, _ = assert_agrees(
        study | {"intensity": {"measure": "pga", "levels": [0.3, 0.6]}}, tmp_path
    )
    assert [run["level"] for run in found["runs"]] == [0.3, 0.6]


@pytest.mark.parametrize("rule", ["pinching4", "takeda"])
def test_a_stick_agrees(rule, pulse, tmp_path):
    stick = {"type": "stick", "capacity": [[0.01, 0.2], [0.3, 0.3]], "hysteresis": {"type": rule}}
    stick |= {"storeys": 3, "storey_height": 3, "shape": "frame"}
    _, runs = assert_agrees({"structure": stick, "records": [pulse]}, tmp_path)
    assert runs["ductility"][0] > 2


def test_a_general_frame_agrees_in_a_push_and_a_history(pulse, tmp_path):
    steel = {"E": 2e8, "A": 0.012, "I": 3e-4, "shear_area": 0.004, "hardening": 0.03}
    structure = {
        "type": "frame",
        "sections": {"S": steel | {"yield_moment": [250, 330]}, "W": steel | {"yield_moment": 120}},
        "nodes": {
            "A": [0, 0],
            "B": {"at": [0, 4], "mass": 60, "load": [0, -300, 15]},
            "C": [7, 4],
            "D": [8, 0],
            "E": {"at": [0, 7], "mass": 20},
        },
        "supports": {"A": "fixed", "D": "pinned"},
        "members": [
            {"nodes": ["A", "B"], "section": "S", "end_sections": ["S", "W"]},
            {"nodes": ["C", "B"], "section": "S", "load": 25},
            {"nodes": ["D", "C"], "section": "S", "fixed_end_forces": [8, 10, 6, 8, 10, -6]},
            {"nodes": ["B", "E"], "section": "W"},
            {"nodes": ["E", "C"], "section": "W", "pins": ["C"], "load": 4},
        ],
        "bars": [{"nodes": ["A", "C"], "area": 3e-4, "steel": {"fy": 3e5, "fy_compression": 1e5}}],
        "hinges": "takeda",
        "damping": {"type": "rayleigh", "ratio": 0.04},
        "p_delta": True,
    }
    push = {"type": "pushover", "direction": "negative", "max_roof_displacement": 0.15}
    assert_agrees({"structure": structure, "analysis": push}, tmp_path)
    assert_agrees({"structure": structure, "records": [pulse | {"scale": 3}]}, tmp_path)


def write(tmp_path, study):
    (tmp_path / "s.yaml").write_text(json.dumps(study))
    return tmp_path / "s.yaml", "--format", "opensees", "--out", tmp_path / "check.py"


@pytest.mark.parametrize(
    ("study", "key"),
    [
        ({"analysis": {"type": "pushover", "pattern": "adaptive"}}, "analysis.pattern"),
        ({"records": [{"type": "white_noise", "intensity": 0.01, "duration": 5}]}, "records.0"),
        (
            {
                "records": [EL_CENTRO],
                "intensity": {"measure": "pga", "search": {"up_to": 3}},
                "limit_states": {"much": "max_drift >= 0.02"},
            },
            "intensity.search",
        ),
        ({"cases": {"one": {}, "other": {}}}, "--case"),
        ({"structure": {"type": "matrices", "mass": [[1]], "stiffness": [[9]]}}, "structure.type"),
    ],
)
def test_what_cannot_be_written_is_refused_by_key(study, key, tmp_path):
    result = cli("export", *write(tmp_path, {"structure": PORTAL} | study))
    assert (result.exit_code, key in result.stderr) == (2, True), result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["s.yaml"]


def test_a_script_takes_its_case_and_settings_and_spares_the_users_own(tmp_path):
    cases = {"light": {}, "heavy": {"structure.storeys.0.mass": 81}}
    words = *write(tmp_path, {"structure": PORTAL, "cases": cases}), "--case", "heavy"
    for _ in range(2):
        assert cli("export", *words, "--set", "structure.bays=[7.25]").exit_code == 0
    text = (tmp_path / "check.py").read_text()
    assert "MASSES = [81.0]" in text
    assert "7.25, 4.0" in text
    (tmp_path / "check.py").write_text("print('mine')")
    assert cli("export", *words).exit_code == 2
    assert (tmp_path / "check.py").read_text() == "print('mine')"


def test_names_stay_text(tmp_path):
    name = 'a", b\\\n"""\nboom()'
    storeys = [PORTAL["storeys"][0] | {"column": name, "beam": name}]
    structure = PORTAL | {"sections": {name: PORTAL["sections"]["S"]}, "storeys": storeys}
    script = exported({"title": f"coding: utf-7 {name}", "structure": structure}, tmp_path)
    nodes = list(ast.walk(ast.parse(script.read_bytes())))
    assert "boom" not in {node.id for node in nodes if isinstance(node, ast.Name)}
    assert name in {node.value for node in nodes if isinstance(node, ast.Constant)}
