"""The units that files give accelerations in, under their many spellings."""

import re
from typing import Annotated

from pydantic import AfterValidator

from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError
from seisfrag.base.units import METRES, STANDARD_GRAVITY

IN_G = {
    "g": 1.0,
    **{f"{length}/s2": metres / STANDARD_GRAVITY for length, metres in METRES.items()},
    "um/s2": 1e-6 / STANDARD_GRAVITY,
    "nm/s2": 1e-9 / STANDARD_GRAVITY,
    "g/10": 0.1,
    "%g": 0.01,
    "mg": 0.001,
    "ug": 1e-6,
}
"""One of each unit, in g."""

_SECOND = r"s(?:econds?|ec|eg)?"
_LENGTH = r"(?:[cmnuµμ]m|m|in|ft)"
_PER_SECOND_SQUARED = (
    rf"(?: ?/ ?{_SECOND} ?(?:/ ?{_SECOND}|(?:\^|\*\*)? ?2|²)|[ .·*]?s(?:\^?-2|⁻²))"
)
_PART_OF_G = r"(?:(?:milli|micro)[-_ ]?|[muµμ])g"
SPELLING = (
    rf"(?:{_LENGTH}{_PER_SECOND_SQUARED}|gals?|g/10|% ?g|{_PART_OF_G}(?:'s)?|g(?:'?s)?)(?![\w/])"
)
"""A pattern for any unit of acceleration, to be matched without regard to case."""
OF_OTHER_MOTION = rf"{_LENGTH}(?: ?/ ?{_SECOND})?"
"""A pattern for the units of displacement and velocity."""


def unit_named(spelling: str) -> str | None:
    """The key of `IN_G` for a spelling such as ``CM/SEC/SEC``; None if it is no acceleration."""
    spelling = re.sub("[µμ]", "u", spelling.strip().lower())
    if not re.fullmatch(SPELLING, spelling):
        return None
    if spelling.startswith("gal"):
        return "cm/s2"
    if length := re.match(rf"({_LENGTH}){_PER_SECOND_SQUARED}", spelling):
        return f"{length[1]}/s2"
    if spelling.startswith(("milli", "micro")):
        return "mg" if spelling.startswith("milli") else "ug"
    return spelling.replace(" ", "").rstrip("'s")


def given_unit(spelling: str) -> str:
    """As `unit_named`, for what a user typed."""
    unit = unit_named(spelling)
    if unit is None:
        raise InputError(
            f"'{spelling}' is not a unit of acceleration", f"Choose from {', '.join(IN_G)}, gal."
        )
    return unit


def _check_unit(spelling: str) -> str:
    try:
        return given_unit(spelling)
    except InputError as error:
        raise refusal(error.cause, error.mend) from None


UnitName = Annotated[str, AfterValidator(_check_unit)]
"""A study's field for a unit of acceleration, which holds it as a key of `IN_G`."""


def factor_stated(prose: str) -> str:
    """Words such as "g x 10" or "scale factor: 0.001". Which way a factor goes is never certain."""
    number = r"(?!1(?:\.0*+)?(?![\d.,E]))\d[\d.,E^+-]{0,20}"
    pattern = rf"(?<![\w.]){SPELLING}[)\]]? ?[x×*] ?{number}"
    pattern += rf"|\b(?:(?:scal\w+|conversion) factor|multiplier|multiply by)[ \t:=]++{number}"
    match = re.search(pattern, prose, re.IGNORECASE)
    return match[0] if match else ""


def unit_stated(prose: str) -> str | None:
    """The unit that free text gives for its data. A quoted peak's unit is no evidence of it."""
    if factor_stated(prose):
        return None
    phrase = (
        r"(?:\bunits?\b|\bunidad(?:es)?\b|\bac+el\w*+|\bacc\b|\bvalues\b|\bdata\b)"
        rf"(?:[ \t:=(\[.]|\b(?:of|are|is|in|en)\b){{1,12}}?({SPELLING})"
    )
    clauses = re.split(r"[\n,;]", prose.replace("\xa0", " "))
    found = {
        unit_named(match[1])
        for clause in clauses
        if not re.search(r"\b(?:peak|max\w*|pga|pico)\b", clause, re.IGNORECASE)
        for match in re.finditer(phrase, clause, re.IGNORECASE)
    }
    return found.pop() if len(found) == 1 else None
