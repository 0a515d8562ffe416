"""Slips in oscillators, shear buildings and matrices name their place and their cause."""

import pytest

import seisfrag
from tests.support import EL_CENTRO, cli, run_study

SDOF = "type: sdof, period: 1"
RULE = SDOF + ", hysteresis: {yield_force: 1, "
STOREY = "type: shear_building, storeys: [{height: 3, mass: 1, stiffness: 100}"
MATRICES = "type: matrices, mass: [1, 1], stiffness: "

SLIPS = [
    ("type: sdof, mass: 1", "structure: the oscillator has no stiffness"),
    ("type: sdof, stiffness: 1", "'mass' is missing"),
    (SDOF + ", mass: 1, stiffness: 2", "structure.period: 'stiffness' and 'period' are both"),
    (SDOF + ", p_delta: true", "structure.p_delta: P-Δ needs the oscillator's height"),
    (SDOF + ", p_delta: true, height: 0.1", "storey 1 buckles under its own weight"),
    ("type: sdof, period: 1e-200", "too large to compute with"),
    ("type: sdof, period: 1e200", "not positive definite"),
    (SDOF + ", damping: 5", "structure.damping: must be a ratio from 0 to below 1"),
    (SDOF + ", damping: [[1]]", "damping cannot be a list or a matrix"),
    (SDOF + ", damping: {type: rayleigh}", "one of two ways"),
    (SDOF + ", damping: {type: rayleigh, ratio: 0.05, mass: 1}", "one of two ways"),
    (SDOF + ", damping: {type: rayleigh, ratoi: 0.05}", "Did you mean 'ratio'?"),
    (
        SDOF + ", damping: {type: rayleigh, ratio: 0.05, modes: [1, 2]}",
        "structure.damping.modes: there is no mode 2",
    ),
    (SDOF + ", hysteresis: takeda", "Write {type: takeda}"),
    (RULE + "type: takeda_like}", "Did you mean 'takeda'?"),
    (RULE + "hardening: 0}", "the key 'type' is missing"),
    (RULE + "type: clough, unloading_exponent: 0.4}", "unknown key 'unloading_exponent'"),
    (RULE + "type: bilinear, hardening: 5}", "hysteresis.hardening: must be a ratio between"),
    (RULE + "type: bouc_wen, exponent: 0.5}", "hysteresis.exponent: must be 1 or more"),
    (
        RULE + "type: clough, capping: {ductility: 3, softening: -0.1}}",
        "softening: must be positive",
    ),
    (
        RULE + "type: clough, hardening: -0.1, capping: {ductility: 3, softening: 0.2}}",
        "with 'capping' it must be zero or more",
    ),
    ("type: shear_building, storeys: []", "structure.storeys"),
    (STOREY + ", {height: 3, stiffness: 9}]", "structure.storeys.1: the key 'mass' is missing"),
    (STOREY + ", {height: 3, mass: 1, stiffness: 0}]", "storeys.1.stiffness: must be positive"),
    (MATRICES + "[[2, -1], [-1.5, 1]]", "not symmetric: row 1, column 2 is -1"),
    (MATRICES + "[[1, -1], [-1, 1]]", "stiffness matrix is not positive definite"),
    (MATRICES + "[[1, 0], [0, -1]]", "structure.stiffness.1.1: '-1' is -1, but a diagonal term"),
    (MATRICES + "[[2, -1], [1]]", "structure.stiffness.1: the matrix is not square"),
    (MATRICES + "[[2]]", "structure.mass: expected 1 entries, not 2"),
    (MATRICES + "[[2, -1], [-1, 1]], influence: [0, 0]", "influence vector is all zero"),
    ("type: matrices, mass: [1, 0], stiffness: [[2, -1], [-1, 1]]", "must be positive"),
    (
        "type: matrices, mass: [[1, 2], [2, 1]], stiffness: [[2, -1], [-1, 1]]",
        "mass matrix is not positive definite",
    ),
]


def check(tmp_path, text, command="check"):
    path = tmp_path / "study.yaml"
    path.write_text(f"records: ['{EL_CENTRO}']\n{text}\n", encoding="utf-8")
    result = cli(command, path, *(["--out", tmp_path / "out"] if command == "run" else []))
    assert result.exit_code == 2
    return " ".join(result.stderr.split())


@pytest.mark.parametrize(("structure", "message"), SLIPS)
def test_slip_is_refused_with_its_cause(tmp_path, structure, message):
    said = check(tmp_path, f"structure: {{{structure}}}")
    assert message in said
    assert "line 2" in said


def test_sampled_negative_strength_names_its_variable(tmp_path):
    study = """variables: {fy: {dist: normal, mean: 1, cov: 0.8}}
structure: {type: sdof, period: 1, hysteresis: {type: takeda, yield_force: fy}}
method: {type: mc, samples: 200}"""
    said = check(tmp_path, study, "run")
    assert "structure.hysteresis.yield_force" in said
    assert "Truncate fy" in said


@pytest.mark.parametrize(
    ("structure", "response", "mend"),
    [
        (SDOF, "max_drift", "Give it 'height'."),
        (SDOF, "ductility", "Give it 'hysteresis'."),
        (SDOF, "residual_drift", "Give it 'height' and 'hysteresis'."),
        (STOREY + "]", "park_ang", "Give it 'hysteresis' and an 'ultimate_ductility'"),
        (RULE + "type: takeda}", "park_ang", "Give it an 'ultimate_ductility'"),
        (MATRICES + "[[2, -1], [-1, 1]]", "drift_2", "Give it 'heights'."),
    ],
)
def test_response_that_needs_another_key_names_it(structure, response, mend):
    study = f"structure: {{{structure}}}\nrecords: [{EL_CENTRO}]\n"
    with pytest.raises(seisfrag.InputError) as refused:
        run_study(study + f"limit_states: {{bad: {response} > 1}}")
    assert response in str(refused.value)
    assert mend in str(refused.value)


def test_variable_may_have_the_name_of_a_response_that_is_absent():
    study = f"structure: {{{SDOF}}}\nrecords: [{EL_CENTRO}]\nvariables: {{ductility: 0.01}}\n"
    results = run_study(study + "limit_states: {bad: displacement > ductility}")
    assert results.table("limit_states")[0]["pf"] == 1
