"""Random variables whose scatter is typed in the wrong form."""

from collections.abc import Collection, Iterator, Mapping

from seisfrag.probability.distributions import Distribution
from seisfrag.study.slips.dimensions import RATIO
from seisfrag.study.slips.slip import Slip, figure

_WHAT = {"cov": "a coefficient of variation", "dispersion": "the standard deviation of a logarithm"}


def unusual_scatter(variables: Mapping[str, object], structural: Collection[str]) -> Iterator[Slip]:
    """Per cent for a ratio, and a `cov` under `std`.

    Loads and intensities can scatter by more than their mean. The ``structural`` variables cannot.
    """
    for name, law in variables.items():
        if not isinstance(law, Distribution):
            continue
        given = {key: value for key, value in law if isinstance(value, float)}
        for key, what in _WHAT.items():
            if (value := given.get(key, 0)) >= (1 if name in structural else 2):
                yield Slip(
                    ("variables", name, key),
                    f"{figure(value)} ({value:.0%}) is implausibly large for {what}.",
                    f"{RATIO.rule} For {figure(value)}%, write {figure(value / 100)}."
                    + " A scatter in the variable's own unit is 'std'." * (key == "cov"),
                )
        std, mean = given.get("std", 0), abs(given.get("mean", 0))
        if name in structural and 0.02 <= std <= 0.6 and std < 5e-4 * mean:
            yield Slip(
                ("variables", name, "std"),
                f"{figure(std)} beside a mean of {figure(mean)} is next to no scatter.",
                f"For {std:.0%} of the mean, write 'cov: {std:g}'.",
            )
