import numpy as np
import pytest

import seisfrag
from seisfrag.base.errors import InputError
from tests.support import run_study

# A curve that is exactly bilinear: it yields at 50 mm and 1000 kN, and ends at 250 mm and 1200 kN.
ETABS = """TABLE:  Base Shear vs Monitored Displacement
Step\tMonitored Displ\tBase Force\tA-B\tB-C\tC-D\tD-E\t>E\tA-IO\tIO-LS\tLS-CP\t>CP\tTotal
\tmm\tkN\t\t\t\t\t\t\t\t\t\t
0\t0\t0\t40\t0\t0\t0\t0\t40\t0\t0\t0\t40
1\t25\t500\t40\t0\t0\t0\t0\t40\t0\t0\t0\t40
2\t50\t1000\t38\t2\t0\t0\t0\t40\t0\t0\t0\t40
3\t250\t1200\t20\t20\t0\t0\t0\t30\t10\t0\t0\t40
"""
SAP2000 = """TABLE:  Pushover Capacity Curve,,,,,
LoadCase,Step,Displacement,BaseForce,AtoB,Total
Text,Unitless,m,KN,Unitless,Unitless
PUSH X,0,-0.001,0,40,40
PUSH X,1,-0.051,1000,38,40
PUSH X,2,-0.251,1200,20,40
PUSH X,3,-0.249,300,20,40
PUSH Y,0,0,0,40,40
PUSH Y,1,0.02,900,38,40
PUSH Y,2,0.2,950,38,40
"""
SPANISH = "Desplazamiento (cm);Cortante basal (tonf)\n5;101,9716213\n25;122,3659456\n"
PRINTED = """P U S H O V E R   C U R V E

 Step  Displacement  Base Force  A-B  B-IO  TOTAL
    0        0.0000       0.000   40     0     40
    1        0.0500    1000.000   38     2     40
    2        0.2500    1200.000   20    20     40
"""
ROWS = "\n0,0\n50,1000\n250,1200\n"
TWO_CASES = "Load Case/Combo,Displ (mm),Force (kN)\nX,0,0\n,50,1000\n,250,1200\nY,0,0\n,9,9\n"
# The first row says 0 where gravity has already moved the roof, so the curve seems to stiffen.
SLACK = "displ (mm),force (kN)\n0,0\n30,500\n50,1000\n250,1200\n"
PLAIN = "roof_displacement,base_shear\n0,0\n0.05,1000\n0.25,1200\n"
KN_MM = {"force": "kN", "length": "mm"}


def parameters(structure, **analysis):
    demand = {"type": "ec8", "spectrum": 1, "ground": "A", "ag": 0.1}
    structure = {"type": "capacity_curve", **structure}
    results = run_study({"structure": structure, "analysis": {"demand": demand, **analysis}})
    return {row["parameter"]: row["mean"] for row in results.table("capacity_parameters")}


def from_table(folder, text, **keys):
    (folder / "push.txt").write_text(text, encoding="utf-8")
    factors = {"participation": 1.25, "mass_ratio": 0.8, "weight": 5000}
    return parameters({"file": str(folder / "push.txt"), **factors, **keys})


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (ETABS, {}),
        (SAP2000, {"load_case": "PUSH X"}),
        (SPANISH, {}),
        (PRINTED, {"units": {"force": "kN", "length": "m"}}),
        ('"Monitored Displacement, mm","Base Shear, kN"' + ROWS, {}),
        ("Roof Disp. (mm),Base-Shear [kN]" + ROWS, {}),
        ("displacement_mm,base_shear_kN" + ROWS, {}),
        (TWO_CASES, {"load_case": "X"}),
        (SLACK, {}),
        ("displ (mm),force (MN)\n0,0\n0,0\n-50,-1\n-50,-1\n-250,-1.2\n-250,-1.2\n", {}),
        ("displ (mm),force (kN)\n0,0\n2,0\n4,1e-9\n54,1000\n254,1200\n", {}),
        ("displ (mm),force (kN)\n0,0\n0.02,0.4\n0.04,0.8\n0.06,1.2\n50,1000\n250,1200\n", {}),
        ("u (mm),V (kN)" + ROWS, {"columns": {"displacement": "u", "shear": "V"}}),
        ("0 0\n1000 50\n1200 250\n", {"columns": {"displacement": 2, "shear": 1}, "units": KN_MM}),
        (PLAIN, {"units": {"force": "kN", "length": "m"}}),
    ],
)
def test_every_export_of_one_curve_gives_one_spectrum(tmp_path, text, keys):
    found = from_table(tmp_path, text, **keys)
    assert [found[name] for name in ("dy", "ay", "du", "au")] == pytest.approx(
        [0.04, 0.25, 0.2, 0.3]
    )
    assert found["roof_threshold_3"] == pytest.approx(0.1)
    assert found["initial_stiffness"] == pytest.approx(20_000)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Sd\tSa\tPeriod\ncm\tg\tsec\n0\t0\t0\n4\t0.25\t0.8\n20\t0.3\t1.6\n", {}),
        ("sd_mm,sa_g\n40,0.25\n200,0.3\n", {}),
        ("Sd (m),Sa (m/s2)\n0.04,2.4516625\n0.2,2.941995\n", {}),
        ("Sd m,Sa m/s2\n0.04,2.4516625\n0.2,2.941995\n", {}),
        ("SdCapacity,SaCapacity,SdDemand\nm,Unitless,m\n0.04,0.25,1\n0.2,0.3,1\n", {}),
        ("displ (m),force (kN),Sd (m),Sa\n0.05,1000,0.04,0.25\n0.25,1200,0.2,0.3\n", {}),
        ("0.04,0.25\n0.2,0.3\n", {"columns": {"sd": 1, "sa": 2}, "units": {"length": "m"}}),
    ],
)
def test_a_capacity_spectrum_needs_no_modal_factors(tmp_path, text, keys):
    (tmp_path / "curve.txt").write_text(text)
    found = parameters({"file": str(tmp_path / "curve.txt"), **keys})
    assert [found[name] for name in ("dy", "ay", "du", "au")] == pytest.approx(
        [0.04, 0.25, 0.2, 0.3]
    )


def test_recorders_of_opensees_are_read_side_by_side(tmp_path):
    reactions = "0.5 20 -20\n1 40 -40.00001\n11 -460 -540\n13 -560 -640\n"
    (tmp_path / "base.out").write_text(reactions)
    keys = {"shear_file": str(tmp_path / "base.out"), "units": KN_MM}
    keys["columns"] = {"displacement": 2, "shear": [2, 3]}
    roof = "0.5 3 -1\n1 6 -2\n11 56 -2\n13 256 -2\n"
    found = from_table(tmp_path, roof, **keys)
    assert [found[name] for name in ("dy", "du", "au")] == pytest.approx([0.04, 0.2, 0.3])
    with pytest.raises(InputError, match=r"shear_file.*has 4 rows, but .* has 5"):
        from_table(tmp_path, roof + "14 300 -2\n", **keys)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("20,200\n30,400\n40,600\n60,1000\n260,1200\n", "0.01 m at no shear"),
        ("0,0\n50,1000\n# 90,1100\n250,1200\n", "line 4"),
        ("10,200\n20,400\n30,600\n50,1000\n250,1200\n", None),
    ],
)
def test_a_doubtful_table_is_warned_of(tmp_path, rows, words):
    (tmp_path / "push.csv").write_text("displ (mm),force (kN)\n" + rows)
    structure = {"type": "capacity_curve", "file": str(tmp_path / "push.csv")}
    structure |= {"participation": 1.25, "mass_ratio": 0.8, "weight": 5000}
    demand = {"type": "ec8", "spectrum": 1, "ground": "A", "ag": 0.1}
    warnings = seisfrag.load({"structure": structure, "analysis": {"demand": demand}}).warnings
    assert [words in text for text in warnings] == [True] * bool(words)


@pytest.mark.parametrize("step", [0.0004, 0.0014])
def test_rounding_of_a_small_first_step_does_not_set_the_slope(tmp_path, step):
    roof = np.arange(0, 0.25, step)
    shear = np.interp(roof, [0, 0.05, 0.25], [0, 1000, 1200])
    rows = "".join(f"{x:.3f},{y:.1f}\n" for x, y in zip(roof, shear, strict=True))
    # A half unit of rounding is a tenth of the first displacement that counts.
    assert from_table(tmp_path, "displ (m),force (kN)\n" + rows)["dy"] == pytest.approx(0.04, 0.1)


def test_a_falling_curve_ends_at_four_fifths_of_its_peak(tmp_path):
    found = from_table(tmp_path, "displacement (m),force (kN)\n0.05,1000\n0.15,1000\n0.35,600\n")
    assert (found["du"], found["au"]) == pytest.approx((0.25 / 1.25, 0.2))
    # 25 + 100 + 90 under the curve, so the corner is at (430 − 200)/(5000 − 800).
    assert found["roof_threshold_2"] == pytest.approx(230 / 4200)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("time,drift\n0,0\n1,2\n", {}, "no recognisable column.*its columns are time, drift"),
        ("0 0\n1 2\n", {}, "no recognisable column.*no header.*'columns'"),
        (PLAIN, {}, "does not say what unit 'roof_displacement' is in"),
        (PLAIN, {"units": {"length": "mm"}}, "what unit 'base_shear' is in"),
        ("0 0\n1 2\n", {"columns": {"displacement": 1, "shear": 3}}, "cannot take column 3"),
        (PLAIN, {"columns": {"displacement": 1, "shear": [2, 2]}}, "twice"),
        (PLAIN, {"columns": {"displacement": 1, "sa": 2}}, "or else 'sd' and 'sa'"),
        ("Sd (m),Sa (kN)" + ROWS, {}, "'kN' is not a unit"),
        (ETABS, {"weight": None}, "weight is missing"),
        (ETABS, {"units": {"force": "kN", "length": "m"}}, "is in mm, not in m"),
        (ETABS.replace("mm", "rad"), {}, "'rad' is not a unit"),
        (SAP2000, {}, "2 load cases: PUSH X, PUSH Y"),
        (SAP2000, {"load_case": "PUSHX"}, "Did you mean 'PUSH X'"),
        ("displ (m),force (kN)\n0,0\n0.01,333\n0.02,667\n0.03,999\n", {}, "never yields"),
        ("displ (m),force (kN)\n0,0\n0.01,333\n", {}, "never yields"),
        ("displ (m),force (kN)\n0,0\n0,0\n", {}, "zero throughout"),
        ("displ (m),force (kN)\n0,0\n0,50\n0.1,90\n", {}, "line 3.*no initial stiffness"),
        ("displ (mm),force (kN)" + ROWS + "0,0\n30,1100\n350,1500\n", {}, "line 5.*not one push"),
        ("displ (mm),force (kN)" + ROWS + "0,0\n-30,-900\n-90,-950\n", {}, "not one push"),
        ("displ (mm),force (kN)\n0,0\n5,90\n-5,-90\n10,100\n", {}, "not one push"),
        ("displ (m),force (kN),displ (m),force (kN)\n1,1,1,1\n2,1,2,1\n", {}, "2 columns called"),
        (ETABS, {"dy": 0.1}, "'dy' has no use with 'file'"),
    ],
)
def test_a_bad_table_is_named(tmp_path, text, keys, words):
    with pytest.raises(InputError, match=words):
        from_table(tmp_path, text, **keys)


@pytest.mark.parametrize(
    ("changes", "analysis", "words"),
    [
        ({"du": 0.01}, {}, "must be above dy"),
        ({"au": 0.8}, {}, "never yields"),
        ({"au": None}, {}, "au is missing"),
        ({"ay": "0.2 * g"}, {}, "already in g"),
        ({}, {"pattern": "uniform"}, "already pushed"),
    ],
)
def test_four_numbers_that_are_no_capacity_spectrum_are_named(changes, analysis, words):
    with pytest.raises(InputError, match=words):
        parameters({"dy": 0.05, "ay": 0.2, "du": 0.2, "au": 0.2, **changes}, **analysis)
