"""The `expect` values of studies/retrofit.yaml, worked out again from its runs' peaks.

Only those peaks come from seisfrag. Each run is priced on its own, state by state, and the annual
loss is by quadrature. The Hazus figures are typed here from simcenter-dlml 3.2.
"""

from pathlib import Path

import numpy as np
from scipy import integrate, stats

import seisfrag

ROOT = Path(__file__).resolve().parents[2]
# S1, low code, COM4: medians, dispersion and costs.
PARTS = {
    "structural": ([0.006, 0.0096, 0.0203, 0.05], 0.4, [0.004, 0.019, 0.096, 0.192]),
    "drift": ([0.004, 0.008, 0.025, 0.05], 0.5, [0.007, 0.033, 0.164, 0.329]),
    "acceleration": ([0.2, 0.4, 0.8, 1.6], 0.6, [0.009, 0.048, 0.144, 0.479]),
}
VALUE, INVESTMENTS = 2.4e6, {"ground_braced": 60e3, "all_strengthened": 220e3}


def repair(part, demands):
    medians, dispersion, costs = PARTS[part]
    reached = stats.lognorm.cdf(np.array(demands)[..., None], dispersion, scale=medians)
    return (-np.diff(reached, append=0) @ costs).mean(axis=0)


def parts_of(runs):
    drifts = [runs[f"drift_{storey}"] for storey in (1, 2, 3)]
    floors = [runs.column("pga"), runs["acceleration_1"], runs["acceleration_2"]]
    collapsed = runs.column("status") == 1
    condemned = stats.lognorm.cdf(runs["residual_drift"], 0.3, scale=0.015)
    repairs = [repair(part, floors if part == "acceleration" else drifts) for part in PARTS]
    standing = [*((1 - condemned) * cost for cost in repairs), 1.1 * condemned]
    return [*(np.where(collapsed, 0, part) for part in standing), 1.0 * collapsed]


def a_year(levels, means):
    table = np.loadtxt(ROOT / "studies" / "example_hazard.csv", delimiter=",", skiprows=3)
    x, y = np.log(table).T

    def loss(level):
        if level >= levels[0]:
            return np.interp(np.log(level), np.log(levels), means ** (1 / 3)) ** 3
        rise = np.log(means[1] / means[0]) / np.log(levels[1] / levels[0]) if means[0] else 1
        return means[0] * (level / levels[0]) ** max(rise, 1)

    # Over the rate itself, whose inverse is the intensity.
    within, _ = integrate.quad(
        lambda ln_rate: loss(np.exp(np.interp(-ln_rate, -y, x))) * np.exp(ln_rate),
        y[-1],
        y[0],
        points=y,
        limit=500,
    )
    return within + means[-1] * table[-1, 1]


def main():
    results, totals = seisfrag.run(ROOT / "studies" / "retrofit.yaml"), {}
    for case in ("as_built", *INVESTMENTS):
        runs = results.runs(case=case)
        levels, stripe = np.unique(runs.column("level"), return_inverse=True)
        means = [np.bincount(stripe, part) / np.bincount(stripe) for part in parts_of(runs)]
        totals[case] = sum(a_year(levels, part) for part in means)
        print(f"{case}: annual loss {totals[case]:.4g}")
    worth, _ = integrate.quad(lambda year: np.exp(-0.03 * year), 0, 50)
    for case, investment in INVESTMENTS.items():
        print(
            f"{case}: ratio {(totals['as_built'] - totals[case]) * VALUE * worth / investment:.4g}"
        )


if __name__ == "__main__":
    main()
