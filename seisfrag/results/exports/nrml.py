"""OpenQuake's fragility model in NRML 0.5, and what its vulnerability model shares with it."""

import math
import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from seisfrag.base.errors import InputError
from seisfrag.base.limits import FEW_CASES
from seisfrag.fragility.damage import untangle
from seisfrag.fragility.measure_names import ENGINE_UNITS
from seisfrag.results.exports.model import CurveSet, Export, crossings

_NAMESPACE = "http://openquake.org/xmlns/nrml/0.5"
_UNITS = {"pga": "g", "sa": "g", "sa_avg": "g", **ENGINE_UNITS}
_TYPES = {"pga": "PGA", "pgv": "PGV", "arias": "IA"}
# The engine's damage jobs take no other measure of shaking (`set_risk_imts`, in 3.26.2).
_RISK_TYPES = ("PGA", "PGV", "SA", "AvgSA")
_STEPS_TO_MEDIAN = 15  # even steps below the lowest median leave the engine's sum about 2% out
_LONGEST_NAME = 75
_LOWEST_LEVEL = 1e-9  # the engine puts its own first level at 1e-10
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def write_nrml(sets: list[CurveSet], title: str, discrete: bool = False) -> Export:
    """A model with a function for each set of curves.

    Raises:
        InputError: the engine has no such measure, or the sets' limit states differ.
    """
    sets = for_openquake(sets)
    states = list(sets[0].curves)
    if any(list(curves.curves) != states for curves in sets):
        raise InputError(
            "an NRML model has one list of limit states, but these curves differ in theirs",
            "Choose with --states, --case or --method.",
        )
    for state in states:
        if len(state) > _LONGEST_NAME:
            raise InputError(f"'{state}' is longer than OpenQuake's {_LONGEST_NAME} characters")

    root, model = new_model("fragilityModel", title.strip() or sets[0].id)
    SubElement(model, "limitStates").text = " ".join(states)
    for curves in sets:
        model.append(_discrete(curves) if discrete else _continuous(curves))
    outcome = (
        "The milder one is raised to it."
        if discrete
        else "OpenQuake gives a negative share there; --discrete avoids that."
    )
    warnings = *crossings(sets, outcome), *measure_warnings(sets)
    notes = [*[_sampling_note(sets)] * (not discrete), *measure_notes(sets)]
    return Export(document(root, notes), warnings, tuple(notes))


def for_openquake(sets: list[CurveSet]) -> list[CurveSet]:
    """The curves in the engine's units.

    Raises:
        InputError: it has no such measure, or cannot take an identifier.
    """
    for curves in sets:
        if sign := re.search("[#'\"]", curves.id) or _NOT_XML.search(curves.id):
            raise InputError(
                f"OpenQuake cannot take the {sign[0]} in {curves.id}", "Rename the case."
            )
    return [curves.converted("OpenQuake", _UNITS) for curves in sets]


def new_model(kind: str, title: str) -> tuple[Element, Element]:
    """A document's root, and the model in it."""
    root = Element("nrml", xmlns=_NAMESPACE)
    model = SubElement(
        root, kind, id="seisfrag", assetCategory="buildings", lossCategory="structural"
    )
    SubElement(model, "description").text = _NOT_XML.sub(" ", title).strip() or "seisfrag"
    return root, model


def document(root: Element, notes: Iterable[str]) -> str:
    """The file's text. It outlives the terminal, so it holds the ``notes`` too."""
    indent(root)
    # A comment cannot hold two hyphens together.
    comments = "".join(
        f"<!-- {note.replace('--discrete', 'a discrete export')} -->\n" for note in notes
    )
    body = tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{comments}{body}\n'


def _continuous(curves: CurveSet) -> Element:
    function = Element("fragilityFunction", id=curves.id, format="continuous", shape="logncdf")
    # The engine holds a curve level outside this range, so it reaches far into both tails.
    lowest, highest = (spell([level]) for level in curves.grid()[[0, -1]])
    SubElement(
        function,
        "imls",
        imt=measure_type(curves),
        noDamageLimit=lowest,
        minIML=lowest,
        maxIML=highest,
    )
    for state, curve in curves.curves.items():
        SubElement(
            function, "params", ls=state, mean=spell([curve.mean]), stddev=spell([curve.std])
        )
    return function


def _discrete(curves: CurveSet) -> Element:
    function = Element("fragilityFunction", id=curves.id, format="discrete")
    levels = curves.grid()
    levels = levels[levels > _LOWEST_LEVEL]
    SubElement(function, "imls", imt=measure_type(curves)).text = spell(levels)
    for state, poes in zip(curves.curves, untangle(curves.exceedance(levels)), strict=True):
        SubElement(function, "poes", ls=state).text = spell(poes.round(12))
    return function


def measure_warnings(sets: list[CurveSet]) -> Iterable[str]:
    """Of measures that the engine reads, and its jobs refuse."""
    for name, curves in {measure_type(curves): curves for curves in sets}.items():
        if not name.startswith(_RISK_TYPES):
            mend = (
                "Compute the hazard as AvgSA with GenericGmpeAvgSA, and give the study that curve."
                if curves.gauge.name == "sa_avg"
                else "Run the study against pga, pgv, sa or sa_avg."
            )
            yield (
                f"OpenQuake reads a model in {name} ({curves.gauge.name}), but no damage job takes "
                f"that measure. {mend}"
            )


def _sampling_note(sets: list[CurveSet]) -> str:
    steps = max(
        np.ptp(curves.grid()) / min(curve.median for curve in curves.curves.values())
        for curves in sets
    )
    return (
        "A classical_damage job with steps_per_interval above 1 samples continuous curves too "
        "coarsely. It needs --discrete, or continuous_fragility_discretization = "
        f"{10 * math.ceil(_STEPS_TO_MEDIAN * steps / 10)}."
    )


def measure_notes(sets: list[CurveSet]) -> Iterable[str]:
    """What a job's hazard must be set to. Nothing here is a user's own text."""
    averaged = dict.fromkeys(each.gauge.periods for each in sets if each.gauge.name == "sa_avg")
    for periods in averaged if len(averaged) <= FEW_CASES else [()]:
        listed = ", ".join(f"{period:g}" for period in periods)
        yield (
            "NRML cannot hold the periods that are averaged: give the hazard's GenericGmpeAvgSA "
            + (f"avg_periods = [{listed}]." if listed else "those of the study as avg_periods.")
        )


def measure_type(curves: CurveSet) -> str:
    """The engine matches measures as text, so the hazard's own spelling comes first."""
    gauge = curves.gauge
    name = _TYPES.get(gauge.name) or ("SA" if gauge.name == "sa" else "AvgSA")
    return curves.openquake_name or (f"{name}({curves.period})" if gauge.period else name)


def spell(numbers: Iterable[float]) -> str:
    """Numbers at full precision, between spaces."""
    return " ".join(repr(float(number)) for number in numbers)
