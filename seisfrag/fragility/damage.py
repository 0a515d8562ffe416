"""The ``damage`` block, and damage probability matrices."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Identifier, Text, refusal
from seisfrag.base.findings import Findings
from seisfrag.fragility.curve import Fit

UNDAMAGED = "none"
NOTICEABLE = 1e-3  # a crossing that moves a probability by less is mended without a warning


class Damage(Block):
    """Damage states, each of which begins where a limit state is exceeded."""

    states: tuple[Identifier, ...] = Field(min_length=1)
    """Limit states, mildest first. The state `none` is added before them."""
    factors: tuple[NonNegativeFloat, ...] = ()
    """Each state's cost of repair over the cost of replacement, as a ratio."""
    factor_covs: tuple[NonNegativeFloat, ...] = ()
    """The coefficient of variation of each factor, for the table `vulnerability`; 0 by default."""
    probabilities: Literal["fitted", "raw"] = "fitted"
    """Whether the matrix comes from the curves or from the probabilities found at each level. A
    state with no curve uses the raw ones."""
    levels: tuple[PositiveFloat, ...] = ()
    """The intensities of the matrix. By default they are the study's levels, or round numbers
    that span the curves."""
    labels: tuple[Text, ...] = ()
    """A name for each of these `levels`, such as a Mercalli grade."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for position, state in enumerate(self.states):
            if state == UNDAMAGED:
                raise refusal("the state 'none' is added for you", "Leave it out.", ("states",))
            if state in self.states[:position]:
                raise refusal(f"'{state}' is listed twice", key=("states", position))
        if self.factors and len(self.factors) != len(self.states):
            raise refusal(
                f"there are {len(self.factors)} factors for {len(self.states)} states",
                "Give one for each state, and none for the undamaged one.",
                ("factors",),
            )
        if max(self.factors, default=0) > 1:
            raise refusal("a damage factor is at most 1", "Write 0.1 for 10%.", ("factors",))
        if self.factor_covs and len(self.factor_covs) != len(self.factors):
            cause = f"there are {len(self.factor_covs)} of them for {len(self.factors)} factors"
            raise refusal(cause, "Give one for each of 'factors'.", ("factor_covs",))
        if max(self.factor_covs, default=0) > 3:
            cause = f"{max(self.factor_covs):g} is too wide for a cost of repair"
            raise refusal(cause, "Write 0.3 for 30%.", ("factor_covs",))
        if list(self.factors) != sorted(self.factors):
            raise refusal("the factors fall", "List the states mildest first.", ("factors",))
        if list(self.levels) != sorted(set(self.levels)):
            raise refusal("the levels must rise", "List each once, from the lowest.", ("levels",))
        if self.labels and len(self.labels) != len(self.levels):
            raise refusal(
                f"there are {len(self.labels)} labels for {len(self.levels)} damage levels",
                "Labels for the study's own levels go in intensity.labels.",
                ("labels",),
            )
        return self


def untangle(exceedance: Floats) -> Floats:
    """Exceedance probabilities (states, levels) in which no state is likelier than a milder one.

    A structure in a severe state has passed the milder ones, so those are raised to it.
    """
    return np.maximum.accumulate(exceedance[::-1], axis=0)[::-1]


def state_probabilities(exceedance: Floats) -> Floats:
    """The probability of being in each state, the undamaged one first: (states + 1, levels)."""
    edge = np.ones((1, exceedance.shape[1]))
    passed = np.vstack([edge, untangle(exceedance), 0 * edge])
    return passed[:-1] - passed[1:]


def damage_from_curves(
    damage: Damage, fits: Mapping[str, Fit], levels: Floats, labels: Sequence[str]
) -> Findings:
    """The matrix at ``levels``, from each state's curve or else its raw probabilities."""
    findings = Findings()
    exceedance = np.empty((len(damage.states), len(levels)))
    covered = np.ones(len(levels), dtype=bool)
    for row, state in zip(exceedance, damage.states, strict=True):
        fit = fits[state]
        covered &= fit.observed.covers(levels)
        if fit.curve and damage.probabilities == "fitted":
            row[:] = fit.curve.probability(levels)
            continue
        row[:] = fit.observed.probability(levels)
        if damage.probabilities == "fitted":
            findings.notes.append(f"The damage matrix uses raw probabilities for '{state}'.")
    beyond, source = (~covered).tolist(), damage.probabilities
    findings.merge(damage_matrix(damage, exceedance, levels.tolist(), labels, beyond, source))
    return findings


def damage_matrix(
    damage: Damage,
    exceedance: Floats,
    levels: Sequence[float | None],
    labels: Sequence[str] = (),
    extrapolated: Sequence[bool] = (),
    source: str = "raw",
) -> Findings:
    """The tables ``damage`` and ``mean_damage``, from exceedance of shape (states, levels)."""
    findings = Findings()
    known = ~np.isnan(exceedance).any(axis=0)
    probabilities = state_probabilities(exceedance)
    kept, states = np.flatnonzero(known).tolist(), [UNDAMAGED, *damage.states]
    marks: dict[str, list[Any]] = {
        "level": [levels[position] for position in kept],
        "label": [labels[position] if labels else "" for position in kept],
        "extrapolated": [bool(extrapolated and extrapolated[position]) for position in kept],
    }
    if kept:
        shares = probabilities[:, known].T
        each = {name: [cell for cell in cells for _ in states] for name, cells in marks.items()}
        findings.add(
            "damage",
            level=each.pop("level"),
            state=states * len(kept),
            probability=shares.ravel(),
            **each,
            source=source,
        )
        findings.add(
            "mean_damage",
            level=marks.pop("level"),
            mean_state=shares @ np.arange(len(states)),
            mean_factor=shares[:, 1:] @ damage.factors if damage.factors else None,
            **marks,
        )
    if not known.all():
        missing = ", ".join(
            f"{level:g}" for level in compress(levels, np.atleast_1d(~known)) if level
        )
        findings.warnings.append(
            f"There is no damage matrix{missing and f' at {missing}'}: a state has neither a curve "
            "nor a probability there."
        )
    findings.warnings += _crossings(damage, exceedance[:, known])
    return findings


def _crossings(damage: Damage, exceedance: Floats) -> list[str]:
    raised = (untangle(exceedance) - exceedance).max(axis=1, initial=0)
    return [
        f"A more severe state is likelier than '{state}' at some level, by up to {amount:.2g}, so "
        f"'{state}' is raised to it there. Check that damage.states runs from the mildest."
        for state, amount in zip(damage.states, raised, strict=True)
        if amount > NOTICEABLE
    ]
