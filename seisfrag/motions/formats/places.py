"""Whether a sensor recorded the motion of the ground. If it did, its place is empty."""

import re
from dataclasses import replace

from seisfrag.base.units import METRES
from seisfrag.motions.formats.channel import Channel, noted

_DEEPEST = 5.0  # m; a vault or a shallow hole records what the surface does
_LENGTH = r"(\d{1,5}(?:\.\d{1,3})?) ?(m|meters?|metres?|ft|feet|')(?![a-z])"
_DEPTH = rf"{_LENGTH}\.? ?(?:depth|deep|down|below)|(?:depth|hole)\D{{0,9}}{_LENGTH}"
_UPPER = r"(?:[2-9]|[1-9]\d{1,2})"
_LEVEL = r"(?:floor|flr|fl|level|lvl|lev|stor(?:e?y))"
_BELOW = r"basement|bsmt|foundation|footing|free.?field|\bff\b"
_ABOVE = (
    r"roof|penthouse|mezz|parapet|ceiling|attic|crest|\btop\b|\bupper\b|mid.?height"
    rf"|\b{_UPPER} ?(?:st|nd|rd|th)?\.? ?{_LEVEL}\b|\b{_LEVEL}\.? ?#?{_UPPER}\b"
    rf"|\b(?:second|third|(?!nor|sou)[a-z]{{3,12}}th) {_LEVEL}\b"
)
_GROUND = (
    r"ground|\bgr?nd\b|grade|surface|\bbase\b|street|plaza|lobby"
    rf"|\b(?:1 ?(?:st)?|first|main) ?{_LEVEL}\b|\b{_LEVEL}\.? ?#?[01]\b"
)
_STRUCTURE = (
    r"\b(?:wall|column|beam|girder|truss|tower|deck|span|pier|bent|abut\w*|bridge|dam)s?\b"
    r"|(?:down|bore).?hole"
)


def at_depth(metres: float) -> str:
    """The place of a sensor at this depth."""
    return f"{metres:.4g} m deep" if metres > _DEEPEST else ""


def located(channel: Channel, words: str, structure: str = "") -> Channel:
    """The channel, placed by the words of a ``Location:`` field.

    ``structure`` is its place if the words do not put it on the ground, such as "on a dam".
    """
    words = " ".join(words.split())[:60]
    plain = words.lower()
    if depth := re.search(_DEPTH, plain):
        size, unit = (group for group in depth.groups() if group)
        metres = float(size) * METRES["m" if unit.startswith("m") else "ft"]
        return replace(channel, place=at_depth(metres))
    if re.search(r"free.?field|\bff\b", plain):
        return channel
    if structure and not re.search("ground|surface", plain):
        return replace(channel, place=f"{structure}: {words}".removesuffix(": "))
    for pattern, place in ((_BELOW, ""), (_ABOVE, words), (_GROUND, ""), (_STRUCTURE, words)):
        if re.search(pattern, plain):
            return replace(channel, place=place)
    return noted(channel, f"its location, '{words}', is taken for the ground") if words else channel
