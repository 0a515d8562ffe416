"""What one run costs: the ``loss`` block, bound to a study's storeys and responses."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.risk.demands import GROUND, RESIDUAL, isolation_layers, storey_count
from seisfrag.risk.loss.functions import REPAIRS, Part, StoreyCurve, demand_of
from seisfrag.risk.loss.hazus import CREDIT
from seisfrag.risk.loss.options import Demolition, Loss

PARTS = (*REPAIRS, "demolition", "collapse")


class Term(NamedTuple):
    """One function in one storey."""

    part: Part
    response: str
    share: float
    curve: StoreyCurve


@dataclass(frozen=True, eq=False)
class LossModel:
    """Prices the runs that survive."""

    options: Loss
    terms: tuple[Term, ...]
    condemns: Demolition | None  # None also where no residual drift can arise
    remarks: Findings

    @property
    def responses(self) -> tuple[str, ...]:
        """Those that it reads."""
        names = [term.response for term in self.terms] + [RESIDUAL] * bool(self.condemns)
        return tuple(dict.fromkeys(names))

    def price(self, demands: Mapping[str, Floats]) -> dict[str, Floats]:
        """Each survivor's expected loss by part, its ``square``, and its chance of demolition.

        Demolition is decided run by run, as in Ramirez and Miranda (2012), and nothing is drawn.
        """
        shape = next(iter(demands.values())).shape
        repairs: dict[str, Floats] = {part: np.zeros(shape) for part in REPAIRS}
        for term in self.terms:
            repairs[term.part] += term.share * term.curve(demands[term.response])
        repair = np.asarray(sum(repairs.values()))
        chance = np.zeros(shape)
        if self.condemns:
            with np.errstate(divide="ignore"):
                scores = np.log(demands[RESIDUAL] / self.condemns.median)
            chance = ndtr(scores / self.condemns.dispersion)
        if self.options.replace_above:
            chance[repair > self.options.replace_above] = 1
        cost, repaired = (self.options.demolition or Demolition()).cost, 1 - chance
        return {
            **{part: repaired * values for part, values in repairs.items()},
            "demolition": cost * chance,
            "square": repaired * repair**2 + chance * cost**2,
            "demolition_probability": chance,
        }


def bind_loss(options: Loss, responses: Collection[str], elastic: bool) -> LossModel:
    """The model for a study with these ``responses``. An ``elastic`` one keeps no drift.

    Raises:
        InputError: a storey or a response is not there. Keys lead from the study's root.
    """
    layers = isolation_layers(responses)
    storeys = storey_count(responses) - layers
    if storeys < 1:
        raise InputError(
            "loss follows each storey's drift and acceleration, but the study has no response "
            "'drift_1' or 'acceleration_1'",
            "Shake a structure that has storey heights. A model of your own lists them in "
            "'responses'.",
            key=("loss",),
        )
    shares = options.storey_shares or (1 / storeys,) * storeys
    if len(shares) != storeys:
        raise InputError(
            f"there are {len(shares)} shares for {storeys} storeys",
            "Give one for each storey, from the ground up.",
            key=("loss", "storey_shares"),
        )
    terms = []
    for part, storey, curve in _functions(options, storeys):
        below = demand_of(part) == "acceleration" and options.floor == "below"
        response = f"{demand_of(part)}_{storey + layers - below}"
        if response not in responses:
            raise _missing(response, part, storey)
        terms.append(Term(part, response, shares[storey - 1], curve))
    remarks = _remarks(options, terms, storeys)
    if layers:
        remarks.notes.append(
            "Loss counts the storeys from the one above the isolators, and prices no bearing."
        )
    condemns = options.demolition
    if condemns and RESIDUAL not in responses:
        if not elastic:
            raise InputError(
                f"demolition follows the response '{RESIDUAL}', which the study does not have",
                "Give it, or remove 'demolition'.",
                key=("loss", "demolition"),
            )
        condemns = None
        remarks.notes.append("An elastic structure keeps no drift, so none condemns it.")
    return LossModel(options, tuple(terms), condemns, remarks)


def _functions(options: Loss, storeys: int) -> Iterator[tuple[Part, int, StoreyCurve]]:
    every = range(1, storeys + 1)
    for index, function in enumerate(options.functions):
        for storey in function.storeys or every:
            if storey > storeys:
                raise InputError(
                    f"there is no storey {storey}, since the building has {storeys}",
                    key=("loss", "functions", index, "storeys"),
                )
            yield function.part, storey, function.curve
    for part in _from_hazus(options):
        assert options.hazus
        yield from ((part, storey, options.hazus.curve(part)) for storey in every)


def _from_hazus(options: Loss) -> list[Part]:
    own = {function.part for function in options.functions}
    return [part for part in REPAIRS if part not in own and options.hazus]


def _missing(response: str, part: Part, storey: int) -> InputError:
    mend = "A time_history gives it. A table or a model of your own must list it."
    if response == GROUND:
        mend = "That is the ground's. Give it, or take each storey's upper floor: 'floor: above'."
    elif response == "drift_1":
        mend = "Give the structure its heights, or give that response."
    return InputError(
        f"the {part} loss of storey {storey} follows the response '{response}', which the study "
        "does not have",
        mend,
        key=("loss",),
    )


def _remarks(options: Loss, terms: list[Term], storeys: int) -> Findings:
    remarks = Findings()
    for index, function in enumerate(options.functions):
        remarks.warnings += [f"loss.functions.{index}: {text}" for text in function.curve.warnings]
    if parts := _from_hazus(options):
        remarks.notes.append(f"The Hazus loss functions ({', '.join(parts)}) {CREDIT}")
    elif options.hazus:
        remarks.warnings.append("loss.hazus has no effect, since every part has 'functions'.")
    if unpriced := [part for part in REPAIRS if all(term.part != part for term in terms)]:
        remarks.notes.append(f"There is no loss function for {' or '.join(unpriced)} parts.")
    if storeys == 1 and any(term.response == GROUND for term in terms):
        remarks.notes.append(
            "The one storey stands on the ground, and so its acceleration-sensitive loss does not "
            "depend on the structure. For the acceleration of its roof, set loss.floor to above."
        )
    if options.investment > 2 * options.replacement_cost:
        remarks.warnings.append(
            f"loss.investment: {options.investment:g} is far more than the replacement_cost, "
            f"{options.replacement_cost:g}. Give both, in one currency."
        )
    return remarks
