"""Oscillators and shear buildings in OpenSeesPy.

Run as a script, it writes the peaks that tests/structures/test_against_opensees.py compares with.
"""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from scipy.linalg import eigh

ROOT = Path(__file__).resolve().parents[2]
GRAVITY = 9.80665  # m/s²
DT = 0.01  # s, of the record
BETA = {"average_acceleration": 1 / 4, "linear_acceleration": 1 / 6}


def el_centro():
    """The shipped record, in g."""
    lines = (ROOT / "records" / "elcentro_1940_180.AT2").read_text().splitlines()
    return np.array(" ".join(lines[4:]).split(), dtype=float)


def eight_storeys(rule="bilinear"):
    """A building with a period of 0.99 s, in kN and m."""
    masses = [300] * 7 + [220]
    stiffnesses = [400e3, 380e3, 360e3, 330e3, 290e3, 240e3, 180e3, 110e3]
    strengths = [3400, 3300, 3100, 2800, 2450, 2000, 1400, 700]
    return [
        {
            "height": 3.2,
            "mass": mass,
            "stiffness": stiffness,
            "hysteresis": {"type": rule, "yield_force": strength, "hardening": 0.05},
        }
        for mass, stiffness, strength in zip(masses, stiffnesses, strengths, strict=True)
    ]


def _pinching4(rule):
    """The arguments of a rule with four points, like sides, and damage by energy."""
    points = np.array(rule["backbone"], float)[:, ::-1].ravel()
    pinching = [rule[key] for key in ("reload_displacement", "reload_force", "unload_force")]
    modes = ("unloading", "reloading", "strength")
    indices = [float(g) for mode in modes for g in rule["deterioration"][mode]]
    return *points, *-points, *pinching, *pinching, *indices, 10.0, "energy"


def _define_spring(tag, k, rule):
    if rule is None:
        return ops.uniaxialMaterial("Elastic", tag, k)
    if rule["type"] == "pinching4":
        return ops.uniaxialMaterial("Pinching4", tag, *_pinching4(rule))
    if rule["type"] == "imk_peak_oriented":
        keys = "precapping", "postcapping", "ultimate", "yield_force", "capping_ratio", "residual"
        side, modes = [float(rule[key]) for key in keys], [float(rule["deterioration"])] * 4
        return ops.uniaxialMaterial("IMKPeakOriented", tag, k, *side, *side, *modes, *[1.0] * 6)
    fy, alpha = rule["yield_force"], rule.get("hardening", 0.0)
    uy = fy / k
    if rule["type"] == "bilinear":
        return ops.uniaxialMaterial("Steel01", tag, fy, k, alpha)
    if rule["type"] == "bouc_wen":
        n, beta = rule.get("exponent", 1), rule.get("beta", 0.5)
        shape = (n, (1 - beta) / uy**n, beta / uy**n)
        return ops.uniaxialMaterial("BoucWen", tag, alpha, k, *shape, 1.0, 0.0, 0.0, 0.0)
    cap = rule.get("capping")
    bend = uy * (cap["ductility"] if cap else 100)
    top = fy + alpha * k * (bend - uy)
    if cap:
        floor = cap["residual"] * fy
        points = [fy, uy, top, bend, floor, bend + (top - floor) / (cap["softening"] * k)]
    else:
        points = [fy, uy, top, bend, top + alpha * k * bend, 2 * bend]
    exponent = rule.get("unloading_exponent", 0.4) if rule["type"] == "takeda" else 0.0
    mirrored = [-value for value in points]
    return ops.uniaxialMaterial("Hysteretic", tag, *points, *mirrored, 1.0, 1.0, 0.0, 0.0, exponent)


def _build(storeys, p_delta, gravity, lag=None):
    """The model, with 5% Rayleigh damping in its first two modes, or else an a1 of ``lag``."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    masses = np.array([storey["mass"] for storey in storeys], dtype=float)
    net = []
    for number, storey in enumerate(storeys, start=1):
        ops.node(number, 0.0, "-mass", float(storey["mass"]))
        _define_spring(number, float(storey["stiffness"]), storey.get("hysteresis"))
        lost = gravity * masses[number - 1 :].sum() / storey["height"] if p_delta else 0.0
        material = number
        if p_delta:
            material = 2000 + number
            ops.uniaxialMaterial("Elastic", 1000 + number, -lost)
            ops.uniaxialMaterial("Parallel", material, number, 1000 + number)
        ends, damped = (number - 1, number), int(not storey.get("isolator"))
        ops.element("zeroLength", number, *ends, "-mat", material, "-dir", 1, "-doRayleigh", damped)
        if damper := storey.get("dampers"):
            law = (float(damper[key]) for key in ("stiffness", "coefficient", "exponent"))
            ops.uniaxialMaterial("ViscousDamper", 3000 + number, *law)
            ops.element("zeroLength", 3000 + number, *ends, "-mat", 3000 + number, "-dir", 1)
        net.append(storey["stiffness"] - lost)
    joins = np.eye(len(net)) - np.eye(len(net), k=-1)
    omega = np.sqrt(eigh(joins.T @ np.diag(net) @ joins, np.diag(masses), eigvals_only=True))
    if lag:
        ops.rayleigh(0.0, 0.0, lag, 0.0)
    elif len(omega) == 1:
        ops.rayleigh(0.1 * omega[0], 0.0, 0.0, 0.0)
    else:
        ops.rayleigh(0.1 * omega[0] * omega[1] / omega[:2].sum(), 0.0, 0.1 / omega[:2].sum(), 0.0)


def shake(
    storeys,
    record,
    substeps,
    integrator="average_acceleration",
    p_delta=False,
    gravity=GRAVITY,
    accelerations=False,
    settings=None,
    lag=None,
):
    """Peaks under a record in g, and the CPU time (ns) of a step, building the model left out.

    It makes one call of `analyze`, with envelope recorders, and a single factorisation if nothing
    can yield. ``settings``, from `peer.py`, take the steps in place of the careful ones here.
    """
    _build(storeys, p_delta, gravity, lag)
    floors = range(1, len(storeys) + 1)
    ops.timeSeries("Path", 1, "-dt", DT, "-values", *record, "-factor", gravity)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-9, 50)
    if any("hysteresis" in storey for storey in storeys):
        ops.algorithm("ModifiedNewton")
    else:
        ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, BETA[integrator])
    ops.analysis("Transient")
    recorders = {"deformations": ("EnvelopeElement", "-ele", *floors, "deformation")}
    if accelerations:
        nodes = ("-timeSeries", 1, "-node", *floors, "-dof", 1, "accel")
        recorders["accelerations"] = ("EnvelopeNode", *nodes)
        recorders["roof"] = ("EnvelopeNode", "-node", floors[-1], "-dof", 1, "disp")
        recorders["shear"] = ("EnvelopeElement", "-ele", 1, "basicForce")
    steps = (len(record) - 1) * substeps
    with tempfile.TemporaryDirectory() as folder:
        for name, (kind, *what) in recorders.items():
            ops.recorder(kind, "-file", f"{folder}/{name}", "-precision", 10, *what)
        start = time.process_time()
        if (settings or ops.analyze)(steps, DT / substeps):
            raise SystemExit("OpenSees did not converge")
        cost = (time.process_time() - start) / steps * 1e9
        ops.wipe()
        envelopes = {name: np.loadtxt(f"{folder}/{name}", ndmin=2) for name in recorders}
    peaks = {
        f"drift_{floor}": envelopes["deformations"][2, floor - 1] / storey["height"]
        for floor, storey in zip(floors, storeys, strict=True)
    }
    if accelerations:
        least, most, _ = envelopes["roof"][:, 0]
        peaks |= {"roof_displacement_positive": most, "roof_displacement_negative": least}
        peaks["base_shear"] = envelopes["shear"][2, 0]
        for floor in floors:
            peaks[f"acceleration_{floor}"] = envelopes["accelerations"][2, floor - 1] / gravity
    return peaks, cost


def _oscillator(period, rule=None, coefficient=0.15, **keys):
    storey = {"height": 3.0, "mass": 1.0, "stiffness": round((2 * np.pi / period) ** 2, 4)}
    if rule:
        storey["hysteresis"] = {"type": rule, "yield_force": coefficient * GRAVITY, **keys}
    return [storey]


def _cases():
    """The storeys, the record's scale and whether there is P-Δ, by name."""
    cap = {"ductility": 2.5, "softening": 0.06, "residual": 0.4}
    mixed = eight_storeys()[:5]
    for storey, rule in zip(mixed, ("takeda", "bouc_wen", "clough", "bilinear"), strict=False):
        storey["hysteresis"]["type"] = rule
    del mixed[4]["hysteresis"]
    elastic = [{key: storey[key] for key in ("height", "mass", "stiffness")} for storey in mixed]
    return {
        "elastic oscillator": (_oscillator(0.3), 1, False),
        "elastic-plastic": (_oscillator(0.3, "bilinear"), 1, False),
        "bilinear with P-delta": (_oscillator(0.9, "bilinear", hardening=0.05), 1.5, True),
        "negative hardening": (_oscillator(0.6, "bilinear", 0.25, hardening=-0.05), 1, False),
        "clough": (_oscillator(0.5, "clough", hardening=0.05), 1.5, False),
        "takeda": (_oscillator(0.5, "takeda", hardening=0.05), 1.5, False),
        "capped takeda": (_oscillator(0.5, "takeda", hardening=0.05, capping=cap), 1.5, False),
        "bouc-wen": (_oscillator(0.5, "bouc_wen", hardening=0.05, exponent=2, beta=0.7), 1, False),
        "five elastic storeys with P-delta": (elastic, 1, True),
        "five storeys of five rules": (mixed, 2, False),
        "eight bilinear storeys with P-delta": (eight_storeys(), 2, True),
        "eight takeda storeys": (eight_storeys("takeda"), 2, False),
    }


def main():
    lines = []
    for name, (storeys, scale, p_delta) in _cases().items():
        # OpenSees integrates Bouc-Wen to first order only, and so needs a finer step.
        substeps = 100 if "bouc_wen" in str(storeys) else 20
        peaks, _ = shake(
            storeys, scale * el_centro(), substeps, p_delta=p_delta, accelerations=True
        )
        rounded = {key: float(f"{value:.6g}") for key, value in peaks.items()}
        case = {"storeys": storeys, "scale": scale, "p_delta": p_delta, "substeps": substeps}
        case["peaks"] = rounded
        lines.append(f"{json.dumps(name)}: {json.dumps(case)}")
    path = ROOT / "tests" / "structures" / "opensees_storeys.json"
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
