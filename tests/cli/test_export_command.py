"""The files are read here by their formats' rules; tools/check_exports.py runs the programs."""

import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from seisfrag.fragility.curve import Lognormal
from tests.support import EL_CENTRO, cell, cli, read_csv, run_study

NRML = "{http://openquake.org/xmlns/nrml/0.5}"
TITLE = '=<b>A & "B"</b> $x_$ [red] \x07'
STUDY = {
    "title": TITLE,
    "units": {"length": "in"},
    "variables": {
        "narrow": {"dist": "lognormal", "median": 2, "dispersion": 0.2},
        "wide": {"dist": "lognormal", "median": 3, "dispersion": 0.7},
    },
    "structure": {"type": "sdof", "period": 1, "damping": 0.05},
    "records": [EL_CENTRO],
    "intensity": {"measure": "sa", "levels": [0.1, 0.17, 0.25, 0.4]},
    "limit_states": {"heavy": "displacement >= wide", "light": "displacement >= narrow"},
    "method": {"type": "mc", "samples": 200},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_study(STUDY, out=tmp_path_factory.mktemp("crossing"), report=False)


def export(results, folder, *options, kind="nrml"):
    return cli("export", results.path, "--format", kind, "--out", folder / "out", *options)


def rerun(folder, *overrides):
    return run_study(STUDY, overrides, out=folder, report=False)


def probability(results, state, levels):
    (row,) = results.table("fragility", limit_state=state)
    return stats.lognorm.cdf(levels, row["dispersion"], scale=row["median"])


def test_nrml_moments_are_arithmetic():
    curve = Lognormal(0.468521, 0.703346)
    assert (curve.mean, curve.std) == pytest.approx((0.6, 0.48), abs=1e-6)


def test_continuous_nrml_gives_back_the_curves(results, tmp_path):
    done = export(results, tmp_path)
    assert "--discrete avoids that" in done.stderr
    (model,) = ElementTree.parse(tmp_path / "out").getroot()
    description, states, function = model
    assert description.text == TITLE[:-2]
    assert states.text == "light heavy"
    imls, *params = function
    assert imls.get("imt") == "SA(1.0)"
    levels = np.geomspace(1e-4, 100, 50)
    clamped = levels.clip(float(imls.get("minIML")), float(imls.get("maxIML")))
    for given in params:
        mean, std = float(given.get("mean")), float(given.get("stddev"))
        width = math.sqrt(math.log(1 + (std / mean) ** 2))
        read = stats.lognorm.cdf(clamped, width, scale=mean**2 / math.hypot(mean, std))
        assert read == pytest.approx(probability(results, given.get("ls"), levels), abs=1e-6)


@pytest.mark.pitfall("Curves of successive damage states must not cross into negative")
def test_discrete_nrml_follows_the_curves_and_never_crosses(results, tmp_path):
    export(results, tmp_path, "--discrete")
    function = ElementTree.parse(tmp_path / "out").find(f".//{NRML}fragilityFunction")
    levels, light, heavy = (np.array(child.text.split(), float) for child in function)
    assert set(STUDY["intensity"]["levels"]) <= set(levels)
    assert (light >= heavy).all()
    assert heavy == pytest.approx(probability(results, "heavy", levels), abs=1e-9)
    between = np.geomspace(0.01, 10, 500)
    expected = np.maximum(*(probability(results, state, between) for state in ("light", "heavy")))
    assert np.interp(between, levels, light) == pytest.approx(expected, abs=2e-3)


def test_a_continuous_model_says_how_finely_a_job_must_sample_it(results, tmp_path):
    said = export(results, tmp_path).stderr
    imls = ElementTree.parse(tmp_path / "out").find(f".//{NRML}imls")
    span = float(imls.get("maxIML")) - float(imls.get("minIML"))
    needed = 15 * span / cell(results, "fragility", "median", limit_state="light")
    for text in (said, (tmp_path / "out").read_text()):
        assert needed <= int(re.search(r"discretization = (\d+)", text)[1]) < needed + 10
    assert "steps_per_interval" not in export(results, tmp_path, "--discrete").stderr


@pytest.mark.parametrize(
    ("measure", "hazard", "name", "said"),
    [
        ("sa_avg, period: 1", None, "AvgSA(1.0)", "avg_periods = [0.2, 0.239572,"),
        ("sa_avg, periods: [0.5, 2]", None, "AvgSA", "avg_periods = [0.5, 2]"),
        ("sa_avg, period: 1", "AvgSA", "AvgSA", ""),
        ("sa_avg, periods: [0.5, 2]", "AvgSA(1.0)", "AvgSA(1.0)", ""),
        ("sa, period: 1.004", "SA(1.0)", "SA(1.0)", ""),
        (
            f"sa_avg, periods: {[n / 5 for n in range(1, 11)]}",
            *["Sa_avg2(1.0)"] * 2,
            "no damage job",
        ),
        ("arias", None, "IA", "no damage job"),
    ],
)
def test_a_measure_is_named_as_the_job_needs_it(tmp_path, measure, hazard, name, said):
    levels = [5, 10, 15] if measure == "arias" else [0.1, 0.17, 0.25, 0.4]
    overrides = [f"intensity={{measure: {measure}, levels: {levels}}}"]
    if hazard:
        curve = f"# investigation_time=1, imt='{hazard}'\nlon,lat,poe-0.01,poe-1\n0,0,0.1,1e-5\n"
        (tmp_path / "curve.csv").write_text(curve)
        overrides.append(f"hazard={{file: '{tmp_path / 'curve.csv'}'}}")
    assert said in export(rerun(tmp_path / "results", *overrides), tmp_path).stderr
    assert ElementTree.parse(tmp_path / "out").find(f".//{NRML}imls").get("imt") == name


def test_pelicun_takes_medians_and_dispersions(results, tmp_path):
    export(results, tmp_path, "--id", "W1.A", kind="pelicun")
    (row,) = read_csv(tmp_path / "out")
    assert (row["ID"], row["Demand-Unit"], row["Demand-Directional"]) == ("W1.A", "g", "1")
    assert row["Demand-Type"] == "Peak Spectral Acceleration|1.0"
    (light,) = results.table("fragility", limit_state="light")
    assert (float(row["LS1-Theta_0"]), float(row["LS1-Theta_1"])) == (
        light["median"],
        light["dispersion"],
    )


def test_velocities_are_converted_to_each_programs_unit(tmp_path):
    results = rerun(tmp_path, "intensity={measure: pgv, levels: [3, 5, 7, 12]}")
    (light,) = results.table("fragility", limit_state="light")
    export(results, tmp_path, kind="pelicun")
    (row,) = read_csv(tmp_path / "out")
    assert row["Demand-Unit"] == "mps"
    assert float(row["LS1-Theta_0"]) == pytest.approx(0.0254 * light["median"])
    export(results, tmp_path)
    mean = float(ElementTree.parse(tmp_path / "out").find(f".//{NRML}params").get("mean"))
    assert mean == pytest.approx(2.54 * light["median"] * math.exp(light["dispersion"] ** 2 / 2))


def test_each_method_gets_its_own_row_unless_one_is_chosen(tmp_path):
    results = rerun(tmp_path, "method=[{type: form}, {type: mc, samples: 200}]")
    export(results, tmp_path, "--id", "A", kind="pelicun")
    assert [row["ID"] for row in read_csv(tmp_path / "out")] == ["A.form", "A.mc"]
    export(results, tmp_path, "--method", "mc", "--states", "heavy", kind="pelicun")
    (row,) = read_csv(tmp_path / "out")
    median = cell(results, "fragility", "median", method="mc", limit_state="heavy")
    assert float(row["LS1-Theta_0"]) == median


@pytest.mark.parametrize(
    ("override", "kind", "words"),
    [
        ("intensity.levels=[0.2]", "nrml", "holds no fragility curve"),
        ("limit_states.heavy=displacement >= 999", "nrml", "no curve, because"),
        ("intensity={measure: scale, levels: [0.3, 0.4, 0.5]}", "nrml", "no intensity measure"),
        ("intensity={measure: arias, levels: [5, 10, 15]}", "pelicun", "for 'arias'"),
        ("intensity.damping=0.04", "pelicun", "5% damping only"),
    ],
)
def test_what_a_format_cannot_hold_exits_2_and_writes_nothing(tmp_path, override, kind, words):
    refused = export(rerun(tmp_path, override), tmp_path, kind=kind)
    assert refused.exit_code == 2
    assert words in refused.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--states", "heavy,light"], "mildest first"),
        (["--states", "lite"], "Did you mean 'light'"),
        (["--method", "pem"], "no curves for a method 'pem'"),
        (["--id", "=1+1"], "cannot be an identifier"),
        (["--id", "W-1"], "hyphen"),
        (["--discrete"], "NRML only"),
    ],
)
def test_bad_options_exit_2(results, tmp_path, options, words):
    refused = export(results, tmp_path, *options, kind="pelicun")
    assert refused.exit_code == 2
    assert words in refused.stderr


def test_an_export_never_overwrites_its_results(results):
    refused = cli("export", results.path, "--format", "nrml", "--out", results.path)
    assert refused.exit_code == 2
    assert results.path.read_bytes().startswith(b"\x89HDF")
