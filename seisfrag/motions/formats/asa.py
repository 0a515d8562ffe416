"""Mexico's Archivo Estándar de Aceleración, version 2.0: a column for each channel."""

import math
import re

from seisfrag.base.errors import InputError
from seisfrag.motions.formats import peaks
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.fields import (
    HEAD,
    column_values,
    first_numbers,
    line_of,
    optional,
    positive,
    search,
)
from seisfrag.motions.formats.units import SPELLING, unit_named

NAME = "ASA 2.0"
_MAXIMA = r"(?im)^ACEL\. MAX\. ?\(Gal\)[^:\n]*:(.*)"
_SPARE_ROWS = 2  # real files hold up to this many more rows than they state


def recognises(head: str) -> bool:
    """Whether the format's name follows the institution's letterhead."""
    return re.search(r"(?im)^ARCHIVO EST.NDAR DE ACELERACI.N", head) is not None


def read(text: str) -> list[Channel]:
    """Every channel, in the order of the columns."""
    names = [name.partition(";")[0].strip("+ ") for name in _by_channel("ORIENTACI.N", text)]
    steps = [positive(step, "a time step") for step in _by_channel("INTERVALO DE MUESTREO", text)]
    counts = [positive(n, "a count") for n in _by_channel(r"NUM\. TOTAL DE MUESTRAS", text)]
    if not len(names) == len(steps) == len(counts):
        raise InputError("its header does not give each channel an orientation, a step and a count")
    unit = unit_named(optional(rf"^UNIDADES DE LOS DATOS *: *({SPELLING})", text))
    lines = text.split("\n")
    index, _ = line_of("^DATOS DE ACELERACI.N", lines, range(len(lines)), "'DATOS DE ACELERACION'")
    # The rulers around the channels' names come before the data, whatever those names look like.
    rulers = [at for at in range(index, min(index + 8, len(lines))) if "---+---" in lines[at]]
    start = first_numbers(lines, max(rulers, default=index))
    columns = column_values(lines, start, len(names), int(min(counts)), _SPARE_ROWS)
    factor = _decimation(text, counts[0] * steps[0])
    maxima = re.findall(r"[^/\s]+", "/".join(re.findall(_MAXIMA, text[:HEAD])))
    maxima = maxima if len(maxima) == len(names) else [""] * len(names)
    return [
        Channel(name, values, step * factor, unit, peaks=peaks.stated(peak, "cm/s2"))
        for name, step, values, peak in zip(names, steps, columns, maxima, strict=True)
    ]


def _by_channel(label: str, text: str) -> list[str]:
    """The items of "/a/b/c", from the line for channels 1 to 6 and that for 7 to 12."""
    first = search(rf"^{label}[^:\n]*?C1-C6[^:\n]*:(.*)", text, f"'{label}'".replace("\\", ""))[1]
    second = optional(rf"^{label}[^:\n]*?C7-C12[^:\n]*:(.*)", text)
    items = [item.strip() for item in f"{first}/{second}".split("/") if item.strip()]
    if not items:
        raise InputError("its header describes no channel")
    return items


def _decimation(text: str, span: float) -> int:
    """The factor on the stated step, if the stated duration shows that it has not been applied."""
    factor = int(optional(r"^FACTOR DE DECIMACI.N *: *(\d{1,3})", text) or 1)
    duration = optional(r"^DURACI.N DEL REGISTRO[^:\n]*C1-C6[^:\n]*:[ /]*(\d{1,9}\.?\d{0,9})", text)
    unapplied = factor > 1 and math.isclose(span * factor, float(duration or 0), rel_tol=0.02)
    return factor if unapplied else 1
