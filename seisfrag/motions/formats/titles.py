"""What the free text above a record's values says of them."""

import re
from collections.abc import Sequence

from seisfrag.base.arrays import Floats
from seisfrag.motions.formats import peaks
from seisfrag.motions.formats.fields import NUMBER, optional, positive
from seisfrag.motions.formats.units import OF_OTHER_MOTION, SPELLING, unit_named, unit_stated

_SECONDS = {
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs", "usec", "microsecond", "microseconds"), 1e-6),
    "min": 60.0,
}
_NUMBER = rf"(?>\d{{1,9}},\d{{1,9}}(?:E[-+]?\d{{1,3}})?|{NUMBER})"
_NO_FACTOR = r"(?! ?[x×*^] ?\d)"
_STEP = re.compile(
    r"\b(?:dt|delta[ _]?t|time[ _](?:step|interval|increment)|sampling interval)"
    rf" ?(?:[(\[](\w{{1,12}})[)\]])?[ \t]*+(?:[=:][ \t]*+|(?=0?[.,]\d))"
    rf"({_NUMBER})(?: ?/ ?(\d{{1,9}}+))?+"
    rf"{_NO_FACTOR} ?(\w*)",
    re.IGNORECASE,
)
_RATE = re.compile(
    r"\bsampl(?:e|ing)[ _](?:rate|freq\w*) ?([(\[]hz[)\]])?[ \t]*+[=:]?[ \t]*+"
    rf"({_NUMBER}) ?(hz|sps|samples)?",
    re.IGNORECASE,
)
_PEAK = re.compile(
    r"(?<![\w/])(?:pga|a_?max|(?:peak|pk|max(?:imum)?)\.?(?: ground| abs\w*\.?)? ac+(?:el\w*+)?\.?)"
    rf" ?(?:[(\[] ?({SPELLING}) ?[)\]])?(?:[ \t=:,;\"]|of|is){{1,40}}+(-?{_NUMBER})(?![\d/])"
    rf"{_NO_FACTOR}[ \t,;(\[]{{0,9}}+({SPELLING})?",
    re.IGNORECASE,
)
# Lines that quote a peak, or describe the site or the fault, do not say what the values are.
_ASIDE = re.compile(r"\b(?:peak|max\w*|pico|pg[avd]|shear|wave|vs30|fault|rupture)\b", re.I)
_OTHER_MOTION = re.compile(
    r"\b(?:veloci(?:ty|ties|dad|dades)|displacements?|desplazamientos?)\b"
    rf"|\bunits?\b[ :=(\[]*+(?:of |are )?{OF_OTHER_MOTION}(?![\w/^*²]| ?[/2s])",
    re.IGNORECASE,
)
_UP = r"(?:vertical|up(?:-?down)?|u-?d|do?wn|v|z|[a-z][hnlg]z|上下)"
_VERTICAL = re.compile(
    rf"\b(?:comp\w*|channel|canal|direction|orientation)\.?[ \t:=]++{_UP}(?![\w-])"
    r"|\b(?:vertical|up|u-?d) (?:comp|channel|ac+el|acc\b|(?:ground )?motion|record)",
    re.IGNORECASE,
)


def seconds_in(unit: str) -> float:
    """The seconds in a unit of time; 1 for any word that is not known to be another."""
    return _SECONDS.get(unit.lower(), 1.0)


def stated_count(prose: str) -> int | None:
    """The number of values, from a line such as ``npts: 2688``."""
    named = r"\b(?:npts|(?:number|no\.?) of (?:data )?(?:points|samples|values))\s*+[=:]\s*+"
    count = optional(named + r"(\d{1,12})(?![.,]?\d)", prose)
    return int(count) if count else None


def stated_step(prose: str) -> float | None:
    """The time step in s, from ``dt = 0.02``, ``dt = 1/50`` or ``sampling rate: 50 Hz``."""
    if step := _STEP.search(prose):
        seconds = positive(step[2], "the time step") * seconds_in(step[1] or step[4])
        return seconds / positive(step[3] or "1", "the time step's divisor")
    rate = _RATE.search(prose)
    return 1 / positive(rate[2], "the sampling rate") if rate and (rate[1] or rate[3]) else None


def stated_peaks(prose: str, series: Sequence[Floats] = ()) -> tuple[peaks.StatedPeak, ...]:
    """The peak accelerations quoted, as in ``PGA = 0.31 g``, above these ``series`` of values."""
    found: list[peaks.StatedPeak] = []
    for match in list(_PEAK.finditer(prose.replace("CMS/", "CM/")))[:12]:
        rivals = [float(abs(each).max()) for each in series]
        if "max" in match[0].lower():  # perhaps as opposed to the minimum
            rivals += [float(each.max()) for each in series if each.max() > 0]
        found += peaks.stated(match[2], unit_named(match[1] or match[3] or ""), tuple(rivals))
    return tuple(found)


def speaks_of_acceleration(prose: str) -> bool:
    """Whether it has that word, or a unit of it."""
    return bool(re.search(r"\bac+el|\bacc(?![a-z])", prose, re.IGNORECASE) or unit_stated(prose))


def says_other_motion(prose: str) -> bool:
    """Whether the values are velocities or displacements."""
    said = "\n".join(line for line in prose.split("\n") if not _ASIDE.search(line))
    return bool(_OTHER_MOTION.search(said)) and not speaks_of_acceleration(prose)


def says_vertical(prose: str) -> bool:
    """Whether the one component is vertical."""
    lines = (line for line in prose.split("\n") if not _ASIDE.search(line))
    return any(map(_VERTICAL.search, lines)) and "horizontal" not in prose.lower()
