"""Write the hazard curves and the record sets of studies/two_faults.yaml. It needs pygmm.

Each fault of studies/two_faults/target.yaml has one earthquake, at a known rate, so the hazard and
its disaggregation are closed forms. The sets are chosen by `seisfrag record select`.
"""

import os
from pathlib import Path

import numpy as np
import pygmm
import yaml
from scipy import optimize, stats

from seisfrag.cli.group import seisfrag

FOLDER = Path(__file__).parents[1] / "studies" / "two_faults"
TARGET = yaml.safe_load((FOLDER / "target.yaml").read_text())
RATES = np.array([1 / 80, 1 / 60])  # a year, of each fault's earthquake
RETURN_PERIODS = (40, 75, 175, 475, 1200, 2475, 7500, 25000)
RECORDS = "../../records/p695_far_field"


def laws(period):
    """The law of Sa (g) at a period, under each fault's earthquake."""
    models = [
        getattr(pygmm, TARGET["model"])(
            pygmm.Scenario(
                mag=each["magnitude"],
                dist_jb=each["distance"],
                v_s30=TARGET["vs30"],
                **TARGET["parameters"],
            )
        )
        for each in TARGET["scenarios"]
    ]
    medians = [float(model.interp_spec_accels(period)) for model in models]
    return stats.lognorm([float(model.interp_ln_stds(period)) for model in models], scale=medians)


def main():
    os.chdir(FOLDER)
    for period in (0.4, 1.0, 2.0):
        law, levels = laws(period), [float(f"{x:.3g}") for x in np.geomspace(0.01, 8, 40)]
        rows = "".join(f"{level},{RATES @ law.sf(level):.4g}\n" for level in levels)
        Path(f"hazard_sa_{period}.csv").write_text(f"SA({period}),annual_rate\n{rows}")
    law = laws(TARGET["period"])
    for years in RETURN_PERIODS:
        level = optimize.brentq(lambda x, years=years: RATES @ law.sf(x) - 1 / years, 1e-3, 20)
        weights = RATES * law.pdf(level) / (RATES @ law.pdf(level))  # of its occurrence
        changes = {"level": level, "return_period": years}
        changes |= {f"scenarios.{index}.weight": weight for index, weight in enumerate(weights)}
        arguments = f"record select {RECORDS}/*a_*.gz --across {RECORDS}/*b_*.gz --count 11"
        arguments += f" --target target.yaml --periods 0.3,3 --out set_{years}.yaml"
        arguments += "".join(f" --set {key}={value:.5g}" for key, value in changes.items())
        seisfrag.main(arguments.split(), standalone_mode=False)


if __name__ == "__main__":
    main()
