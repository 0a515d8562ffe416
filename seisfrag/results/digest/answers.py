"""The answers of a study, in the order that they are read."""

from seisfrag.results.digest.cases import across_cases, comparison
from seisfrag.results.digest.curves import collapse_margins, fragility, risk
from seisfrag.results.digest.losses import losses
from seisfrag.results.digest.probabilities import damage, probabilities
from seisfrag.results.digest.sections import Section
from seisfrag.results.results import Results


def answers(results: Results) -> list[Section]:
    """Margins, loss, cases, risk, curves, probabilities and damage: whichever the study has."""
    sections = list(collapse_margins(results))
    if results.has_many_cases:
        return [section for section in (*sections, *across_cases(results)) if section.rows]
    sections += [*losses(results), comparison(results), *risk(results), fragility(results)]
    sections += [probabilities(results), damage(results)]
    return [section for section in sections if section.rows]
