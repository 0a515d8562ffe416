"""Each slip is made in a sound study, which must be quiet before it and name it after."""

import pytest

import seisfrag
from seisfrag.base.units import METRES, NEWTONS
from seisfrag.study.yaml_reader import read_yaml
from tests.support import EL_CENTRO, ROOT, STUDIES

BUILDING = f"""
variables:
  factor: {{dist: lognormal, mean: 1, cov: 0.1}}
  m: 180
  h: 3.3
  k: 110000
  V: 1400 * factor
structure:
  type: shear_building
  storeys:
    - {{height: h, mass: m, stiffness: k, hysteresis: {{type: bilinear, yield_force: V}}}}
    - {{height: h, mass: m, stiffness: k, hysteresis: {{type: bilinear, yield_force: 0.8 * V}}}}
    - {{height: h, mass: m, stiffness: k, hysteresis: {{type: bilinear, yield_force: 0.5 * V}}}}
records: {{file: '{EL_CENTRO}'}}
intensity: {{measure: pga, levels: [0.2, 1.5]}}
limit_states: {{moderate: max_drift >= 0.01}}
"""
FRAME = """
variables: {E: 25e6, My: 190, m: 36}
structure:
  type: frame
  bays: [6, 6]
  sections:
    C: {E: E, A: 0.16, I: 0.002, yield_moment: My}
    B: {E: E, A: 0.15, I: 0.003, yield_moment: My}
  storeys:
    - {height: 4, mass: m, column: C, beam: B, beam_load: 30}
    - {height: 3, mass: m, column: C, beam: B, beam_load: 30}
"""
OSCILLATOR = "structure: {type: sdof, period: 1, hysteresis: {type: bilinear, yield_force: 2}}"
CURVE = """
structure: {type: capacity_curve, dy: 0.03, ay: 0.4, du: 0.2, au: 0.45}
analysis: {demand: {type: ec8, spectrum: 1, ground: A, ag: 0.25}}
"""
WALLS = STUDIES / "roldan_2016_walls.yaml"
CONCRETE = """
structure:
  type: frame
  bays: [5]
  sections:
    C: {type: concrete, width: 0.4, depth: 0.4, cover: 0.03, fc: 30000, fy: 420000,
        bars: {top: {count: 3, diameter: 0.02}, bottom: {count: 3, diameter: 0.02}}}
  storeys: [{height: 3, mass: 20, column: C, beam: C}]
"""
TOP_SPRING = (
    "structure.storeys.2.hysteresis="
    "{type: imk_bilinear, yield_force: %s, capping_ratio: 1.1, precapping: %s, postcapping: 0.2}"
)
UNSCALED = "intensity=null"


def warnings_of(study, *overrides):
    study = read_yaml(study)[0] if isinstance(study, str) else study
    return seisfrag.load(study, overrides).warnings


SLIPS = {
    "weight as mass": (BUILDING, "variables.m=180 * g", "not a weight"),
    "weight as mass, stiff": (BUILDING, "variables.m=180 * g", "variables.k=2.4e5", "yields at"),
    "weight as mass, frame": (FRAME, "variables.m=360", "not a weight"),
    "mass in kg": (BUILDING, "variables.m=180000", "(tonnes)"),
    "mass over g twice": (FRAME, "variables.m=3.6", "10 times the weight"),
    "stiffness in N/m": (BUILDING, "variables.k=1.1e8", "suggests about 0.42 s"),
    "heights in mm": (BUILDING, "variables.h=3300", "For 3300 mm, write 3.3."),
    "heights in cm": (BUILDING, "variables.h=450", "For 450 cm, write 4.5."),
    "yield force in N": (BUILDING, "variables.V=1.4e6 * factor", "implausibly strong"),
    "yield force in MN": (BUILDING, "variables.V=1.4 * factor", "implausibly weak"),
    "one yield force in N": (BUILDING, "structure.storeys.1.hysteresis.yield_force=1e6", "strong"),
    "yield moment in N·m": (FRAME, "variables.My=190000", "curvature at yield of 3.8 per"),
    "E in MPa": (FRAME, "variables.E=25000", "For 25000 MPa, write 2.5e7."),
    "steel's E in MPa": (FRAME, "variables.E=200000", "For 200000 MPa, write 2e8."),
    "E in Pa": (FRAME, "variables.E=25e9", "For 2.5e10 Pa, write 2.5e7."),
    "fy in MPa": (
        FRAME,
        "structure.bars=[{bay: 1, storeys: [1], area: 0.002, steel: {fy: 350}}]",
        "For 350 MPa, write 350000.",
    ),
    "long period": (OSCILLATOR, "structure.period=40", "40 s"),
    "short period": (OSCILLATOR, "structure.period=0.001", "0.001 s"),
    "damping": (OSCILLATOR, "structure.damping=0.5", "For 0.5%, write 0.005."),
    "rayleigh ratio": (BUILDING, "structure.damping={type: rayleigh, ratio: 0.5}", "0.5 (50%)"),
    "rayleigh swapped": (
        BUILDING,
        "structure.damping={type: rayleigh, mass: 0.002, stiffness: 0.8}",
        "a0 in 1/s",
    ),
    "cov": (BUILDING, "variables.factor.cov=10", "For 10%, write 0.1."),
    "cov as std": (BUILDING, "variables.k={dist: normal, mean: 110000, std: 0.1}", "'cov: 0.1'"),
    "drift limit": (BUILDING, "limit_states.moderate=max_drift >= 2", "For 2%, write 0.02."),
    "small drift limit": (BUILDING, "limit_states.moderate=0.5 * factor < drift_2", "0.005"),
    "derived drift limit": (
        BUILDING,
        "derived={use: 'max(drift_1 / 1.5, drift_2 / 2)'}",
        "limit_states.moderate=use >= 1",
        "For 1.5%",
    ),
    "safe condition": (BUILDING, "limit_states.moderate=max_drift <= 0.01", "at rest"),
    "limit in mm": (BUILDING, "limit_states.moderate=roof_displacement > 150", "write 0.15."),
    "limit in m/s²": (BUILDING, "limit_states.moderate=acceleration_3 > 9.81", "write 1."),
    "collapse drift": (BUILDING, "analysis={collapse_drift: 0.8}", "drift at collapse"),
    "pga levels": (BUILDING, "intensity.levels=[1, 4, 8]", "For 8 m/s², write 0.816."),
    "sa levels": (BUILDING, "intensity={measure: sa, levels: [3, 15]}", "For 15 m/s²"),
    "pgv levels": (BUILDING, "intensity={measure: pgv, levels: [20, 80]}", "write 0.8."),
    "record's pga": (BUILDING, UNSCALED, "records.pga=3.4", "For 3.4 m/s²"),
    "scaled by g": (BUILDING, UNSCALED, "records.scale=9.81", "acceleration of gravity"),
    "scaled far": (BUILDING, "intensity={measure: scale, levels: [1, 50]}", "scaled by 50"),
    "design acceleration": (CURVE, "analysis.demand.ag=2.45", "For 2.45 m/s², write 0.25."),
    "curve in m/s²": (CURVE, "structure.ay=3.9", "structure.au=4.4", "4.4 g"),
    "curve in cm": (CURVE, "structure.dy=3", "structure.du=20", "For 3 cm, write 0.03."),
    "levels for heights": (
        BUILDING,
        "structure.storeys.1.height=6.6",
        "structure.storeys.2.height=9.9",
        "levels above the ground",
    ),
    "one weight": (BUILDING, "variables.k=1e6", "structure.storeys.1.mass=m * g", "9.8 times"),
    "per cent taken twice": (BUILDING, "limit_states.moderate=max_drift > 0.01 / 100", "0.01%"),
    "period of sa": (BUILDING, "intensity={measure: sa, period: 40, levels: [0.5]}", "40 s"),
    "return period": (BUILDING, UNSCALED, "hazard={rate: 475}", "write 0.00211."),
    "backbone in N and mm": (
        BUILDING,
        "structure.storeys.2={height: h, mass: m, hysteresis: "
        "{type: multilinear, backbone: [[8, 9e5], [24, 1.1e6]]}}",
        "623 times the weight",
    ),
    "two-sided yield force": (BUILDING, TOP_SPRING % ("[7e5, 6e5]", 1), "397 times the weight"),
    "precapping in mm": (BUILDING, TOP_SPRING % (700, 30), "For 30 mm, write 0.03."),
    "radians": (WALLS, "structure.planes.2.angle=pi / 2", "write 90."),
    "inertia": (WALLS, "structure.floors.0.inertia=1", "radius of gyration"),
}


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_gets_one_warning_with_its_figure_and_mend(name):
    study, *overrides, said = SLIPS[name]
    (warning,) = warnings_of(study, *overrides)
    assert said in warning


SOUND = {
    "building": (BUILDING,),
    "frame": (FRAME,),
    "concrete": (CONCRETE,),
    "oscillator": (OSCILLATOR,),
    "curve": (CURVE,),
    "rigid beams": (FRAME, "structure.sections.B={E: 1e12, A: 1, I: 1e4, yield_moment: 400}"),
    "isolators": (BUILDING, "structure.storeys.0.stiffness=2500"),
    "drift in per cent": (BUILDING, "limit_states.moderate=100 * max_drift >= 2"),
    "generous search": (BUILDING, "intensity={measure: sa, search: {up_to: 20}}"),
    "scattered load": (
        BUILDING,
        UNSCALED,
        "variables.a={dist: lognormal, mean: 0.1, cov: 1.4}",
        "records.pga=a",
    ),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_study_is_quiet(name):
    assert warnings_of(*SOUND[name]) == []


@pytest.mark.parametrize(("force", "length"), [("N", "mm"), ("kip", "in"), ("kgf", "cm")])
def test_a_tower_is_sound_in_any_units_and_its_weights_are_not_masses(force, length):
    kilonewton, metre = 1000 / NEWTONS[force], 1 / METRES[length]

    def tower(tonnes):
        storeys = [
            {
                "height": 3.8 * metre,
                "mass": tonnes * kilonewton / metre,
                "stiffness": 2.2e6 * share * kilonewton / metre,
                "hysteresis": {"type": "bilinear", "yield_force": 2.2e4 * share * kilonewton},
            }
            for share in (1 - storey / 70 for storey in range(60))
        ]
        structure = {"type": "shear_building", "storeys": storeys}
        return {"units": {"force": force, "length": length}, "structure": structure}

    assert warnings_of(tower(900)) == []
    assert "not a weight" in warnings_of(tower(900 * 9.81))[0]


def test_a_weak_record_is_named_with_its_factor(tmp_path):
    weak = tmp_path / "weak.txt"
    weak.write_text("\n".join(["0", "0.005", "-0.01", "0.002"] * 50))
    (warning,) = warnings_of(BUILDING, f"records={{file: '{weak}', dt: 0.01, units: g}}")
    assert "weak is scaled by 150 to reach 1.5 g" in warning


@pytest.mark.parametrize(
    ("keys", "said"), [("dt: 0.2, units: g", "step of 0.2 s"), ("dt: 0.01, units: gal", "0.000306")]
)
def test_a_records_step_and_units_are_judged(keys, said, tmp_path):
    record = tmp_path / "record.txt"
    record.write_text("\n".join(["0", "0.15", "-0.3", "0.1"] * 50))
    (warning,) = warnings_of(BUILDING, UNSCALED, f"records={{file: '{record}', {keys}}}")
    assert said in warning


def test_a_refusal_names_the_slip_behind_it():
    with pytest.raises(seisfrag.InputError, match=r"The cause may be .*E: 25000 kN/m²"):
        warnings_of(FRAME, "variables.E=25000", "structure.p_delta=true")


@pytest.mark.parametrize(
    "path",
    sorted([*STUDIES.glob("*.yaml"), *(ROOT / "docs" / "examples").rglob("*.yaml")]),
    ids=lambda path: path.stem,
)
def test_no_shipped_study_is_warned_of(path):
    assert seisfrag.load(path).warnings == []
