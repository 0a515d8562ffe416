"""Use seisfrag's exports in the real OpenQuake engine and pelicun, and compare the answers.

Run it with the Python that has those two, and give it the seisfrag command to check:

    python tools/check_exports.py .venv/bin/seisfrag
"""

import csv
import json
import logging
import os
import re
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

# Importing the engine would spend minutes compiling hazard kernels that are not used here.
OWN_ENVIRONMENT = dict(os.environ)
os.environ["NUMBA_DISABLE_JIT"] = "1"
# Its jobs then run in this process, and keep their database in a folder that goes with it.
HOME = tempfile.TemporaryDirectory()
os.environ |= {"HOME": HOME.name, "OQ_DISTRIBUTE": "no", "OQ_DATABASE": "127.0.0.1"}

import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402
from openquake.calculators.base import run_calc  # noqa: E402
from openquake.commonlib import dbapi  # noqa: E402
from openquake.hazardlib import imt, nrml  # noqa: E402
from openquake.risklib import read_nrml  # noqa: E402
from openquake.server.db import actions  # noqa: E402
from pelicun import assessment, uq  # noqa: E402
from scipy.stats import lognorm, norm  # noqa: E402

ROOT = Path(__file__).resolve().parents[1]
TOLERANCE = 1e-6
JOB_TOLERANCE = 0.03  # relative: the engine sums over few levels, which costs it about 2%
REALISATIONS = 20_000
HAZUS = "dlml/data/seismic/building/subassembly/Hazus v5.1"  # installed with pelicun
INCH = 0.0254  # m

# For a shipped study and for each measure: the levels, in g or in/s; OpenQuake's name for it, and
# its units in one of ours; pelicun's demand, our unit's name there, and its size in SI units.
CHECKS = {
    "p695_risk": (None, "SA(1.0)", 1.0, ("SA_1.0", "g", 9.80665)),
    "pga": ([0.05, 0.1, 0.2, 0.4], "PGA", 1.0, ("PGA", "g", 9.80665)),
    "sa": ([0.1, 0.2, 0.4, 0.8], "SA(0.75)", 1.0, ("SA_0.75", "g", 9.80665)),
    "sa_avg": ([0.1, 0.2, 0.4, 0.8], "AvgSA(0.75)", 1.0, None),
    "pgv": ([3, 6, 12, 24], "PGV", 100 * INCH, ("PGV", "inps", INCH)),
    "arias": ([3, 10, 30, 100], "IA", INCH, None),
}
EXPOSURE = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
<exposureModel id="one" category="buildings"><description>One building</description>
<conversions><costTypes/></conversions>
<assets>
<asset id="a" taxonomy="A" number="1"><location lon="10" lat="45"/><costs/></asset>
</assets>
</exposureModel></nrml>
"""
JOB = """[general]
calculation_mode = classical_damage
structural_fragility_file = {model}
exposure_file = exposure.xml
hazard_curves_csv = hazard.csv
investigation_time = 1
risk_investigation_time = 50
{settings}
"""
RISK_JOB = """[general]
calculation_mode = scenario_risk
structural_vulnerability_file = model.xml
exposure_file = exposure.xml
sites_csv = sites.csv
gmfs_csv = motions.csv
ignore_covs = {ignored}
minimum_intensity = 1e-6
"""
# The shipped classes as they are; with so few levels that CoVs must be lowered; and with no CoVs.
VULNERABILITIES = {
    "classes": (),
    "coarse": ("vulnerability={levels: [0.01, 0.3, 1, 20]}", "damage.factor_covs=[1, 1, 0.5, 0]"),
    "certain": ("vulnerability.uncertainty=none",),
}


def study(measure, levels):
    return {
        "title": 'A <b>title</b> & "signs" é',
        "units": {"length": "in"},
        "variables": {"limit": {"dist": "lognormal", "median": 1, "dispersion": 0.5}},
        "structure": {"type": "sdof", "period": 0.75, "damping": 0.05},
        "records": [str(ROOT / "records" / "elcentro_1940_180.AT2")],
        "intensity": {"measure": measure, "levels": levels},
        "limit_states": {"light": "displacement >= limit", "heavy": "displacement >= 2 * limit"},
        "method": {"type": "mc", "samples": 500},
        "damage": {"states": ["light", "heavy"]},
    }


def call(*words):
    done = subprocess.run(
        list(map(str, words)), env=OWN_ENVIRONMENT, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(done.stderr)


class Run:
    """A study that seisfrag has run, and its answers as its own tables give them."""

    def __init__(self, command, path, folder):
        self.command, self.folder = command, folder
        call(command, "run", path, "--out", folder, "--no-report", "--quiet")
        self.curves = {
            row["limit_state"]: lognorm(float(row["dispersion"]), scale=float(row["median"]))
            for row in self.table("fragility")
        }
        rows = self.table("damage")
        self.levels = np.unique([float(row["level"]) for row in rows])
        shares = np.reshape([float(row["probability"]) for row in rows], (len(self.levels), -1))
        self.exceedance = 1 - np.cumsum(shares, axis=1).T[:-1]  # (states, levels)

    def table(self, name):
        with (self.folder / "tables" / f"{name}.csv").open(encoding="utf-8") as stream:
            return list(csv.DictReader(stream))

    def export(self, name, *options):
        path = self.folder / name
        call(
            self.command, "export", self.folder / "results.h5", "--out", path, "--id", "A", *options
        )
        return str(path)

    def misfit(self, functions, factor):
        """The worst difference from each curve, from far below it to far above."""
        levels = np.geomspace(self.levels[0] / 1e3, self.levels[-1] * 1e3, 500)
        pairs = zip(functions, self.curves.values(), strict=True)
        return max(
            np.abs(theirs(factor * levels) - ours.cdf(levels)).max() for theirs, ours in pairs
        )


def check_openquake(run, name, factor):
    for form, options in (("continuous", []), ("discrete", ["--discrete"])):
        model = nrml.to_python(run.export(f"{form}.xml", "--format", "nrml", *options))
        assert model.limitStates == list(run.curves)
        functions = model[str(imt.from_string(name)), "A"].build(model.limitStates)
        if form == "continuous":
            yield "OpenQuake, continuous", run.misfit(functions, factor), TOLERANCE
        else:
            theirs = np.array([function(factor * run.levels) for function in functions])
            yield "OpenQuake, discrete", np.abs(theirs - run.exceedance).max(), TOLERANCE


def check_jobs(run, name, factor):
    """Whole damage jobs under a power-law hazard, for which the annual rates have a closed form."""
    medians = np.array([curve.median() for curve in run.curves.values()])
    dispersions = np.log([curve.ppf(norm.cdf(1)) for curve in run.curves.values()] / medians)
    rates = 2e-3 * (medians / medians[0]) ** -2.0 * np.exp(2 * dispersions**2)
    levels = np.geomspace(medians[0] / 30, medians[-1] * 60, 200)
    poes = -np.expm1(-2e-3 * (levels / medians[0]) ** -2.0)
    (run.folder / "exposure.xml").write_text(EXPOSURE)
    (run.folder / "hazard.csv").write_text(
        f"#,\"investigation_time=1.0, imt='{name}'\"\n"
        f"lon,lat,depth,{','.join(f'poe-{factor * level:.7f}' for level in levels)}\n"
        f"10,45,0,{','.join(map(str, poes))}\n"
    )
    advice = re.search(
        r"continuous_fragility_discretization = \d+", (run.folder / "continuous.xml").read_text()
    )
    for label, model, settings in (
        ("continuous", "continuous.xml", ""),
        ("4 steps, as advised", "continuous.xml", f"steps_per_interval = 4\n{advice[0]}"),
        ("4 steps, discrete", "discrete.xml", "steps_per_interval = 4"),
    ):
        (run.folder / "job.ini").write_text(JOB.format(model=model, settings=settings))
        store = run_calc(str(run.folder / "job.ini")).datastore
        shares = np.array(store["damages-rlzs"][:].ravel()[0].tolist())
        store.close()
        theirs = np.cumsum(shares[::-1])[::-1][1:]
        yield f"job, {label}", np.abs(theirs / -np.expm1(-50 * rates) - 1).max(), JOB_TOLERANCE


def check_pelicun(run, demand, unit, factor):
    """Its loaded curves; then a whole assessment, which shows that it finds the demand."""
    middle = len(run.levels) // 2
    whole = assessment.Assessment({"PrintLog": False, "Seed": 1})
    whole.stories = 1
    demands = pd.DataFrame(
        {"Theta_0": [run.levels[middle]], "Units": [unit]},
        index=pd.MultiIndex.from_tuples([(demand, "1", "1")]),
    )
    whole.demand.load_model({"marginals": demands})
    whole.demand.generate_sample({"SampleSize": REALISATIONS})
    component = {"Units": ["ea"], "Location": ["1"], "Direction": ["1"], "Theta_0": [1.0]}
    whole.asset.load_cmp_model({"marginals": pd.DataFrame(component, index=["A"])})
    whole.asset.generate_cmp_sample()
    whole.damage.load_model_parameters([run.export("pelicun.csv", "--format", "pelicun")], {"A"})

    loaded = whole.damage.ds_model.damage_params.loc["A"]
    functions = []
    for number in range(1, len(run.curves) + 1):
        state = loaded[f"LS{number}"]
        theta = np.array([state["Theta_0"], state["Theta_1"]], dtype=float)
        functions.append(uq.rv_class_map(state["Family"])("capacity", theta).cdf)
    yield "pelicun, loaded curves", run.misfit(functions, factor), TOLERANCE

    whole.damage.calculate()
    reached = whole.damage.ds_model.ds_sample.to_numpy().ravel()
    theirs = np.array([np.mean(reached > state) for state in range(len(run.curves))])
    four_errors = 4 * 0.5 / REALISATIONS**0.5
    yield "pelicun, sampled damage", np.abs(theirs - run.exceedance[:, middle]).max(), four_errors


def check_demands(command, folder):
    """A whole assessment of exported demands with SimCenter's Hazus components, beside `loss`."""
    # pelicun has no demolition here, and takes collapse apart.
    changes = ["cases=null", "loss.benefit_cost=null", "loss.demolition=null"]
    options = [word for change in changes for word in ("--set", change)]
    call(command, "run", ROOT / "studies" / "retrofit.yaml", "--out", folder, "--quiet", *options)
    path = folder / "demands.csv"
    exporting = ["--format", "pelicun-demands", "--level", 0.6, "--out", path]
    call(command, "export", folder / "results.h5", *exporting)
    ours = pd.read_csv(folder / "tables" / "loss_by_level.csv").set_index("level").loc[0.6]

    def resampled(family):
        # The runs are of one direction, which needs no allowance for the other.
        whole = assessment.Assessment(
            {"PrintLog": False, "Seed": 1, "NonDirectionalMultipliers": {"ALL": 1.0}}
        )
        whole.stories = 3
        whole.demand.load_sample(str(path))
        whole.demand.calibrate_model({"ALL": {"DistributionFamily": family}})
        whole.demand.generate_sample({"SampleSize": REALISATIONS})
        return whole

    fitted = np.log(resampled("lognormal").demand.save_sample()["PID", "1", "1"]).mean()
    given = np.log(pd.read_csv(path, skiprows=[1])["1-PID-1-1"]).mean()
    yield "pelicun, fitted drift", abs(fitted - given), 0.01

    whole = resampled("empirical")
    parts = {
        "STR.S1.LC": "structural",
        "NSD": "drift_sensitive",
        "NSA.LC": "acceleration_sensitive",
    }
    each = {"Units": "ea", "Location": "1--3", "Direction": "0", "Theta_0": 1.0}
    whole.asset.load_cmp_model({"marginals": pd.DataFrame(each, index=list(parts))})
    whole.asset.generate_cmp_sample()
    hazus = distribution("simcenter-dlml").locate_file(HAZUS)
    whole.damage.load_model_parameters([str(hazus / "fragility.csv")], set(parts))
    whole.damage.calculate()
    whole.loss.decision_variables = ("Cost",)
    whole.loss.add_loss_map(pd.DataFrame({"Repair": [f"{n[:3]}.COM4" for n in parts]}, list(parts)))
    whole.loss.load_model_parameters([str(hazus / "consequence_repair.csv")])
    whole.loss.calculate()
    theirs = whole.loss.ds_model.sample.mean().groupby(level="dmg").sum() / whole.stories
    for component, part in parts.items():
        of_survivors = ours[part] / (1 - ours["collapse_probability"])
        yield f"pelicun, {part.split('_')[0]}", abs(theirs[component] / of_survivors - 1), 0.02


def check_vulnerability(command, folder, *overrides):
    """Whole risk jobs on the shipped classes, at levels between those of the model.

    Sampled losses show that the beta law exists there, and their mean that it is the table's.
    """
    folder.mkdir()
    path, options = ROOT / "studies" / "building_classes.yaml", [f"--set={o}" for o in overrides]
    call(command, "run", path, "--out", folder, "--no-report", "--quiet", *options)
    model = ("--format", "nrml-vulnerability", "--measure", "best", "--out", folder / "model.xml")
    call(command, "export", folder / "results.h5", *model)
    table = pd.read_csv(folder / "tables" / "vulnerability.csv")
    functions = nrml.to_python(str(folder / "model.xml"))
    assert len(functions) == table["case"].nunique()
    assets = "".join(
        f'<asset id="a{n}" taxonomy="{name}" number="1"><location lon="10" lat="45"/>'
        '<costs><cost type="structural" value="1"/></costs></asset>'
        for n, (_, name) in enumerate(functions)
    )
    costs = '<costTypes><costType name="structural" type="per_asset" unit="EUR"/></costTypes>'
    exposure = re.sub("<asset .*</asset>", assets, EXPOSURE).replace("<costTypes/>", costs)
    (folder / "exposure.xml").write_text(exposure)
    (folder / "sites.csv").write_text("custom_site_id,lon,lat\ns,10,45\n")
    levels, measures = np.geomspace(0.02, 6, REALISATIONS // 4), sorted({m for m, _ in functions})
    motions = {"custom_site_id": "s", "eid": np.arange(len(levels))}
    motions |= {f"gmv_{measure}": levels for measure in measures}
    pd.DataFrame(motions).to_csv(folder / "motions.csv", index=False)
    expected, errors = {}, {}
    for n, (measure, name) in enumerate(functions):
        own = table[(table["case"] == name) & (table["period"] == imt.from_string(measure).period)]
        expected[f"a{n}"] = np.interp(levels, own["level"], own["mean_loss"], left=0).mean()
        theirs = functions[measure, name]
        mean, cov = (
            np.interp(levels, theirs.imls, y, 0) for y in (theirs.mean_loss_ratios, theirs.covs)
        )
        errors[f"a{n}"] = np.linalg.norm(mean * cov) / len(levels)
    for ignored in ("true", "false"):
        (folder / "job.ini").write_text(RISK_JOB.format(ignored=ignored))
        store = run_calc(str(folder / "job.ini")).datastore
        ids, losses = store["assetcol/array"]["id"], store["avg_losses-rlzs/structural"][:, 0]
        store.close()
        ours, error = np.array([(expected[i.decode()], errors[i.decode()]) for i in ids]).T
        if ignored == "true" or not error.any():
            yield "risk job, mean losses", np.abs(losses / ours - 1).max(), 1e-4
        else:
            yield "sampled, in std errors", np.abs((losses - ours) / error).max(), 4


def tell(label, checks):
    """Print the checks, and give the number that failed."""
    failures = 0
    for what, difference, allowed in checks:
        agrees = difference <= allowed
        failures += not agrees
        verdict = "ok" if agrees else "DIFFERS"
        print(f"{label:10} {what:24} {difference:.1e} (allowed {allowed:.1e}) {verdict}")
    return failures


def main(command):
    logging.disable(logging.WARNING)
    read_nrml.update_validators()
    (Path(HOME.name) / "oqdata").mkdir(exist_ok=True)
    actions.upgrade_db(dbapi.db)
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        for label, (levels, name, factor, demand) in CHECKS.items():
            path = ROOT / "studies" / f"{label}.yaml"
            if levels:
                path = Path(scratch) / path.name
                path.write_text(json.dumps(study(label, levels)))
            run = Run(command, path, Path(scratch) / label)
            checks = [*check_openquake(run, name, factor)]
            if name != "IA":  # which no damage job takes, as the export warns
                checks += check_jobs(run, name, factor)
            if demand:
                checks += check_pelicun(run, *demand)
            failures += tell(label, checks)
        failures += tell("demands", check_demands(command, Path(scratch) / "demands"))
        for label, overrides in VULNERABILITIES.items():
            failures += tell(label, check_vulnerability(command, Path(scratch) / label, *overrides))
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "seisfrag"))
