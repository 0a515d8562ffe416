"""What the header and the titles of a hazard table say of its numbers."""

import re
from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.fragility.measure_names import mentioned_unit
from seisfrag.risk.hazard_listing import Listing, Values

# A rate needs no span of years, so it comes first, and is taken when a table has several kinds.
KINDS = {
    "rates": r"rate\b|rates\b|rate(?<!accurate)(?<!moderate)(?=[^d])|frequenc|lambda|λ|\bm?afe\b"
    r"|\bmaf\b|^(?:\w+ of )?exceedances\b|\btasa\b|frecuencia",
    "periods": r"return|^(?:rp|tr)\b",
    "probabilities": r"probab|\bprob\b|\bpoe|\b(?:aep|apoe|ape|pe)\b|chance",
}
_YEARS = {"decade": 10.0, "centur": 100.0, "millenni": 1000.0, "month": 1 / 12, "day": 1 / 365.25}
_IN_FIGURES = {
    "ten": "10",
    "fifty": "50",
    "hundred": "100",
    "thousand": "1000",
    "million": "1000000",
}
_PER_CENT = r"(?<![\d.])(?<![\d.] )(?:%|per ?cent(?:age)?\b|\bpct\b)(?! ?(?:of )?g\b)"
_FACTOR = (
    r"[x×*] ?1(?:0|e)|\b10 ?(?:\^|\*\*) ?[-−]?\d|\b1e-\d|10⁻|‰|per mill?e?\b|\blog(?:10)?\b|\bln\b"
)
_NO_EXCEEDANCE = r"non.?exceed\w*|incremental|density"
# The words of a header that are read, here or as its measure, or that change nothing.
_UNDERSTOOD = re.compile(
    r"(?:annu|anual|year|años|anni|jahre|month|decade|centur|millenni|exceed|exced|probab|frequenc"
    r"|frecuenc|rate|level|intensit|accel|spectr|pseudo|horiz|damp|period|return|percent|fractile"
    r"|quantile|second|geo|max|averag|avg|value)\w*|yrs?|y|a|ans|days?|daily|k[ay]r?|per|cent|pct|in"
    r"|of|for|at|over|to|the|de|en|mean|median|total|hazard|curve|site|rock|soil|ground|motion|peak"
    r"|number|events?|earthquakes?|response|measure|velocity|arias|magnitude|scale|factor|chance|tasa"
    r"|nivel|lambda|λ|m?afe|maf|a?poe|aep|ape|pe|prob|rp|tr|iml?|pg[av]|p?sa|saavg|ia|mw|fiv|rotd|acc"
    r"|ten|fifty|hundred|thousand|million|[tpqxhs]|th|st|nd|rd|sec|hz|[mu]?g|gals?|(?:[cm]?m|in|ft)p?s?"
)
_NO_UNIT = r"(?i)[\d%]|rotd|geo|horiz|rock|soil|mean|^t\d?$|^-*$"


def kind_of(header: str) -> str:
    """The key of `KINDS` that a column's header shows, or ""."""
    words = _words(header)
    return next((kind for kind, pattern in KINDS.items() if re.search(pattern, words)), "")


def level_unit(header: str, bracketed: str, titles: Sequence[str]) -> str:
    """The unit of the levels: that in their header, or else one that a title gives as theirs."""
    _refuse_factor(f"{header} {bracketed}")
    if unit := mentioned_unit(bracketed) or mentioned_unit(header):
        return unit
    if not re.search(_NO_UNIT, bracketed) or bracketed == "%":
        return bracketed
    phrases = re.findall(
        r"(?i)(?:\bin |\bunits?\b[ :=]*|[(\[])([^\d\s(][^,;()\[\]]{0,12})", _all(titles)
    )
    units = {mentioned_unit(phrase.split(" ")[0].rstrip(".")) for phrase in phrases}
    # A speed in a title is nearly always the soil's.
    units = {unit for unit in units if unit and (not unit.endswith("/s") or unit.startswith("c"))}
    return units.pop() if len(units) == 1 else ""


def unread_words(level_header: str, header: str, listing: Listing) -> list[str]:
    """A warning if the two headers say more than was understood, since that may be a unit."""
    warnings = []
    for text in (level_header, header):
        words = re.findall(r"[^\W\d_²]+", _words(text))
        unread = [word for word in words if not _UNDERSTOOD.fullmatch(word)]
        if text is header and listing.values == "rates" and not listing.years:
            unread += re.findall(r"(?:per|rate|in) ?(\d{2,})$", _words(text))
        if unread:
            span = "a year" if listing.years in (None, 1) else f"in {listing.years:g} years"
            read = f"{listing.values or 'values'} {span}"
            if not listing.years:
                read = "annual rates" if listing.values == "rates" else "the study's keys say"
            own = f"the study's measure, in {listing.unit or 'its own unit'}"
            warnings.append(
                f"In the hazard table's header '{text.strip()[:60]}', '{' '.join(unread[:6])}' is "
                f"not understood, and the column is read as {read if text is header else own}. If "
                "that is wrong, name it like 'PGA (m/s2)' or 'rate per 50 years'."
            )
    return warnings


def interpret(
    levels: Floats, ordinates: Floats, unit: str, header: str, titles: Sequence[str]
) -> Listing:
    """The curve that ``ordinates`` under ``header`` give. Titles fill in what it leaves open."""
    _refuse_factor(header)
    words, kind = _words(header), kind_of(header)
    if found := re.search(_NO_EXCEEDANCE, words):
        raise InputError(
            f"'{found[0]}' in the header '{header.strip()[:60]}' shows that it is no hazard curve",
            "Give the rate or the probability of exceeding each level.",
        )
    # "10% in 50 years" in a title names one point of the curve, and says nothing of the table.
    clauses = [_words(clause) for clause in re.split(r"[\n;]|\. ", _all(titles))]
    clauses = [re.sub(r"[\d.]+ ?% (?:\w+ ){0,4}in \d+ ?y\w*", "", clause) for clause in clauses]
    told = [clause for clause in clauses if kind_of(clause) and kind in ("", kind_of(clause))]
    kinds = {kind_of(clause) for clause in told}
    if not kind and len(kinds) == 1 and kinds != {"periods"}:
        kind = kinds.pop()
    told += [clause for clause in clauses if re.search(r"\bvalues\b", clause)]
    # Such a time belongs to probabilities, and may well stand over rates that are annual.
    exposures = [text for text in clauses if re.search("(?:investigation|exposure).time", text)]
    told += exposures * (kind != "rates")
    if re.search(_PER_CENT, words) or (
        kind == "probabilities" and any(re.search(_PER_CENT, clause) for clause in told)
    ):
        ordinates = ordinates / 100
    if kind == "periods":
        length = next((years for word, years in _YEARS.items() if word in words), 1.0)
        with np.errstate(divide="ignore"):
            return Listing(levels, 1 / (length * ordinates), "rates", None, unit)
    spans = _spans(words) or [span for clause in told for span in _spans(clause)]
    warnings = []
    if len(set(spans)) > 1:
        warnings.append(
            f"The hazard table speaks of both {spans[0]:g} and "
            f"{next(span for span in spans if span != spans[0]):g} years, and its values are taken "
            f"to be for {spans[0]:g}. Leave only the right span in the header."
        )
    if not spans and (idle := [span for text in exposures for span in _spans(text) if span != 1]):
        warnings.append(
            f"The hazard table's title speaks of {idle[0]:g} years, but its rates are taken as "
            f"annual. Head them 'annual_rate', or 'rate per {idle[0]:g} years'."
        )
    named: dict[str, Values] = {"rates": "rates", "probabilities": "probabilities"}
    years = spans[0] if spans else None
    return Listing(levels, ordinates, named.get(kind), years, unit, tuple(warnings))


def _spans(words: str) -> list[float]:
    """The years in ``annual probability``, ``PoE in 50 years`` or ``rate (1/50 yr)``."""
    words = re.sub(r"(?<=\d),(?=000)", "", words)
    words = re.sub(rf"\b(?:{'|'.join(_IN_FIGURES)})\b", lambda word: _IN_FIGURES[word[0]], words)
    words = re.sub(r"\b(\d{1,3}) 1(0{2,6})\b", r"\1\2", words)  # 10 thousand
    words = re.sub(r"\b(\d{0,3}) ?k(?:a|yr)\b", lambda n: f" {n[1] or 1}000 yr", words)
    words = words.replace("monthly", "per month").replace("daily", "per day")
    spans = [1.0] * bool(
        re.search(r"annu|anual|yearly|(?:per |/ ?)y(?:ea)?r|\b(?:aep|apoe|m?afe)\b", words)
    )
    for found in re.finditer(
        r"(?<![\d.])(\d{1,7}(?:\.\d+)?)[ -]*(?:y(?:ea)?rs?|y|a|años|anni|ans|jahren?)\b"
        r"|(?:investigation|exposure) time[ =:of]*(\d{1,7}(?:\.\d+)?)",
        words,
    ):
        spans.append(float(found[1] or found[2]))
    spans += [years for word, years in _YEARS.items() if re.search(rf"(?:per |/ ?){word}", words)]
    return [span for span in spans if span]


def _refuse_factor(header: str) -> None:
    if found := re.search(_FACTOR, _words(header)):
        raise InputError(
            f"'{found[0]}' in the header '{header.strip()[:60]}' shows numbers that are scaled",
            "Write the plain values.",
        )


def _words(text: str) -> str:
    return text[:400].lower().replace("_", " ").strip("#%!/ ") + " %" * text.rstrip().endswith("%")


def _all(titles: Sequence[str]) -> str:
    return "\n".join(titles[:50])
