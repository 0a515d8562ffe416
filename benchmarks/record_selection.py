"""Selection to a mean and a dispersion, against the same method in plain numpy.

    python benchmarks/record_selection.py [NGA_WEST2_FLATFILE]

The pools are drawn from a ground-motion model's scatter. Given PEER's flatfile, it also selects 40
of its records of magnitude 6 to 8 within 100 km.
"""

import harness  # isort: skip

import sys
from pathlib import Path

import numpy as np

from seisfrag.motions.pools.flatfiles import read_flatfile
from seisfrag.motions.pools.screening import Limits
from seisfrag.motions.scenarios.correlation import baker_jayaram_2008
from seisfrag.motions.selection import select
from seisfrag.motions.targets.conditional import ConditionalSpectrum

COUNT, SPAN = 40, (0.2, 3.0)
PERIODS = np.geomspace(*SPAN, 50)
TARGET = ConditionalSpectrum(
    type="conditional",
    period=1.0,
    level=0.3,
    model="BooreStewartSeyhanAtkinson2014",
    vs30=400,
    parameters={"mechanism": "SS"},
    scenarios=[{"magnitude": 7.0, "distance": 15}],
)


def by_numpy(pool, rows, starts=8):
    """Baker and Lee (2018) with running sums, every candidate of a trial in one array."""
    spectra = np.log(pool.spectra(np.append(PERIODS, 1.0))[rows])
    mean, covariance = TARGET.moments(PERIODS)
    offsets = spectra[:, :-1] - spectra[:, -1:] + np.log(0.3) - mean
    squared, wanted = offsets**2, np.sqrt(np.diag(covariance).clip(0))
    rng, best = np.random.default_rng(0), np.inf
    for _ in range(starts):
        members = []
        for drawn in rng.multivariate_normal(0 * mean, covariance, COUNT, method="eigh"):
            distances = ((offsets - drawn) ** 2).sum(axis=1)
            distances[members] = np.inf
            members.append(distances.argmin())
        sums, squares, before = offsets[members].sum(axis=0), squared[members].sum(axis=0), None
        while before != members:
            before = members[:]
            for slot, own in enumerate(before):
                means = (sums - offsets[own] + offsets) / COUNT
                variances = (squares - squared[own] + squared) / COUNT - means**2
                errors = (means**2 + 2 * (np.sqrt(np.abs(variances)) - wanted) ** 2).mean(axis=1)
                errors[members[:slot] + members[slot + 1 :]] = np.inf
                members[slot] = new = errors.argmin()
                sums += offsets[new] - offsets[own]
                squares += squared[new] - squared[own]
        best = min(best, errors.min())
    return best


def made_up(size):
    """A plain flatfile whose shapes scatter about the target's, and lean away from it."""
    rng, periods = np.random.default_rng(size), np.union1d(PERIODS.round(4), [1.0])
    covariance = 0.7**2 * baker_jayaram_2008(periods, periods)
    logarithms = rng.multivariate_normal(
        TARGET.moments(periods)[0], covariance, size, method="eigh"
    )
    logarithms += np.log(periods) * rng.normal(-0.2, 0.3, (size, 1)) - 2
    lines = ["record," + ",".join(f"SA({period})" for period in periods)]
    lines += [
        f"r{i}," + ",".join(f"{x:.5g}" for x in row) for i, row in enumerate(np.exp(logarithms))
    ]
    return read_flatfile("\n".join(lines).encode(), "pool.csv")


def compare(name, pool, limits=None):
    repeats = 3 if len(pool.names) < 1000 else 1
    ours = harness.timed(lambda: select(pool, TARGET, SPAN, COUNT, limits=limits), repeats)
    rows = ours.value.screening.rows
    theirs = harness.timed(lambda: by_numpy(pool, rows), repeats)
    print(f"{name}, {COUNT} of {len(rows):,} candidates")
    harness.report("  seisfrag, 16 starts", ours.cpu, f"s, E = {ours.value.error:.2g}")
    harness.report("  numpy, 8 starts", theirs.cpu, f"s, E = {theirs.value:.2g}")
    harness.report("  Speed over numpy", theirs.cpu / ours.cpu, "times", at_least=2)
    return ours.cpu


def main():
    select(made_up(50), TARGET, SPAN, COUNT)
    for file in sys.argv[1:]:
        pool, limits = (
            read_flatfile(Path(file).read_bytes(), file),
            Limits((6, 8), (0, 100), (180, 800), None, 5),
        )
        compare("NGA-West2", pool, limits)
        errors = [select(pool, TARGET, SPAN, COUNT, limits=limits, seed=n).error for n in range(20)]
        harness.report("  E, median of 20 seeds", np.median(errors))
        harness.report("  E, worst of 20 seeds", max(errors))
    times = {size: compare("Made up", made_up(size)) for size in (200, 2_000, 20_000)}
    harness.report("Ten times the pool", times[20_000] / times[2_000], "times as long", at_most=12)


if __name__ == "__main__":
    main()
