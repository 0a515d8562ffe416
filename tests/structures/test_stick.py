"""Sticks, against the closed forms of their calibration and the same springs written out."""

import numpy as np
import pytest
from scipy import linalg

from seisfrag.base.errors import InputError
from tests.support import EL_CENTRO, run_study

G = 9.80665
CURVE = [[0.02, 0.2], [0.25, 0.3]]
STICK = {"type": "stick", "capacity": CURVE, "hysteresis": {"type": "clough"}}


def responses(structure, scale=1.5, **study):
    records = [{"file": EL_CENTRO, "scale": scale}]
    runs = run_study({"structure": structure, "records": records, **study}).runs()
    return {name: runs[name][0] for name in runs.responses}


def first_mode(shape, masses):
    count = len(masses)
    if shape == "frame":
        return (np.arange(1, count + 1) / count) ** 0.6
    joints = np.eye(count) - np.eye(count, k=-1)
    springs = np.diag([0.2 if shape == "soft_storey" else 1, *[1] * (count - 1)])
    mode = linalg.eigh(joints.T @ springs @ joints, np.diag(masses))[1][:, 0]
    return mode / mode[-1]


@pytest.mark.parametrize("shape", ["uniform", "frame", "soft_storey"])
def test_it_is_the_shear_building_of_its_calibration(shape):
    relative = np.array([1, 1, 1, 0.6])
    phi = first_mode(shape, relative)
    gamma = relative @ phi / (relative @ phi**2)
    masses = relative / (gamma * (relative @ phi))
    (sd, sa), (last_sd, last_sa) = CURVE
    storeys = []
    for i, rise in enumerate(np.diff(phi, prepend=0)):
        force = sa * G * gamma * masses[i:] @ phi[i:]
        hardening = (last_sa - sa) / (last_sd - sd) * sd / sa
        rule = {"type": "clough", "yield_force": force, "hardening": hardening}
        stiffness = force / (sd * gamma * rise)
        storeys.append({"height": 3, "mass": masses[i], "stiffness": stiffness, "hysteresis": rule})
    expected = responses({"type": "shear_building", "storeys": storeys})
    found = responses(STICK | {"storeys": 4, "storey_height": 3, "shape": shape, "roof_mass": 0.6})
    assert found.pop("sd") == pytest.approx(expected["roof_displacement"] / gamma)
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-9)
    assert found["period_1"] == pytest.approx(2 * np.pi * np.sqrt(sd / (sa * G)))
    assert found["ductility"] > 2


def test_pinching4_has_gems_values():
    points = [[0.005, 0.1], [0.02, 0.2], [0.08, 0.17], [0.3, 0.18]]
    wear = [0, 0.1, 0, 0, 0.2]
    rule = {
        "type": "pinching4",
        "backbone": [[sd, sa * G] for sd, sa in points],
        "reload_displacement": 0.5,
        "reload_force": 0.25,
        "unload_force": 0.05,
        "deterioration": {"unloading": wear, "reloading": wear, "strength": [0, 0.4, 0, 0.4, 0.9]},
    }
    expected = responses({"type": "sdof", "mass": 1, "hysteresis": rule}, 1)["displacement"]
    found = responses(
        STICK | {"capacity": [[0, 0], *points], "hysteresis": {"type": "pinching4"}}, 1
    )
    assert found["sd"] == pytest.approx(expected)


def test_passing_the_last_point_is_a_collapse_and_ends_a_push():
    peak = responses(STICK)["sd"]
    for factor, collapsed in ((1.02, 0), (0.98, 1)):
        end = [factor * peak, np.interp(factor * peak, *np.transpose(CURVE))]
        assert responses(STICK | {"capacity": [CURVE[0], end]})["collapsed"] == collapsed
    pushed = run_study(
        {"structure": STICK | {"storey_height": 30}, "analysis": {"type": "pushover"}}
    )
    last = pushed.table("capacity")[-1]
    assert (last["roof_displacement"], last["base_shear"]) == pytest.approx(
        (0.25, 0.3 * G), rel=1e-4
    )


@pytest.mark.parametrize(
    "text", ["Sd [mm],Sa [g]\n0,0\n20,0.2\n250,0.3\n", "Sa;Sd\n0,2;2\n0,3;25\n", "2 0.2\n25 0.3\n"]
)
def test_a_table_gives_the_curve_in_its_own_unit_or_the_studys(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text)
    found = responses(STICK | {"capacity": str(tmp_path / "curve.csv")}, units={"length": "cm"})
    assert found["sd"] == pytest.approx(100 * responses(STICK)["sd"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"capacity": [*CURVE, [0.4, 0.3]]}, "two points"),
        ({"capacity": CURVE[:1]}, "2 to 4 points"),
        ({"capacity": CURVE[::-1]}, "capacity.1.0: '0.02' is not beyond"),
        ({"capacity": [[0.2, 0.02], [0.3, 0.25]]}, "not below the line"),
        ({"capacity": [[0.02, "0.2 * g"], [0.2, 0.3]]}, "already in g"),
        ({"hysteresis": {"type": "clough", "yield_force": 1}}, "'capacity' gives the backbone"),
        ({"capacity": [[1e-200, 0.2], [0.2, 0.3]]}, "too small to give a stiffness"),
        ({"capacity": [[1e-320, 0.2], [0.2, 0.3]]}, "must be above 1e-305, not 1e-320"),
        ({"storeys": 2}, "storey_height"),
        ({"p_delta": True}, "holds P-Δ already"),
    ],
)
def test_what_is_no_stick_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        responses(STICK | change)
