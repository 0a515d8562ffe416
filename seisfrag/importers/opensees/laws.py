"""Springs and dampers side by side, in force and deformation, as an import adds and scales them.

Within a rule, a tuple holds the positive side's value and then the negative's, as magnitudes.
"""

import math
from dataclasses import dataclass
from typing import Any

Rule = dict[str, Any]


MODES = ("strength", "postcapping", "reloading", "unloading")


@dataclass(frozen=True)
class Law:
    """Springs, each a stiffness and its rule if it yields, and dampers as a study has them."""

    springs: tuple[tuple[float, Rule | None], ...] = ()
    dampers: tuple[Rule, ...] = ()

    def __add__(self, other: "Law") -> "Law":
        return Law(self.springs + other.springs, self.dampers + other.dampers)

    @property
    def stiffness(self) -> float:
        """Before any yield."""
        return sum(stiffness for stiffness, _ in self.springs)

    @property
    def elastic(self) -> bool:
        """Whether it neither yields nor damps."""
        return not self.dampers and not any(rule for _, rule in self.springs)

    def scaled(self, force: float, length: float) -> "Law":
        """With its forces and deformations multiplied. A negative ``length`` swaps its sides."""
        size, ratio = abs(length), abs(force / length)
        springs = (
            (
                ratio * stiffness,
                rule and _scaled(_mirrored(rule) if length < 0 else rule, abs(force), size),
            )
            for stiffness, rule in self.springs
        )
        dampers = (
            damper
            | {"coefficient": abs(force) * damper["coefficient"] / size ** damper["exponent"]}
            | ({"stiffness": ratio * damper["stiffness"]} if "stiffness" in damper else {})
            for damper in self.dampers
        )
        return Law(tuple(springs), tuple(dampers))

    def merged(self) -> list[tuple[float, Rule | None]]:
        """Its springs, with the elastic ones as one, or as the hardening of a bilinear one."""
        elastic = sum(stiffness for stiffness, rule in self.springs if not rule)
        yielding = [(stiffness, rule) for stiffness, rule in self.springs if rule]
        if abs(elastic) <= 1e-9 * abs(self.stiffness):
            return [*yielding]
        if len(yielding) == 1 and yielding[0][1]["type"] == "bilinear":
            (own, rule), whole = yielding[0], self.stiffness
            strengths = tuple(force * whole / own for force in rule["yield_force"])
            hardening = (rule["hardening"] * own + elastic) / whole
            return [(whole, rule | {"yield_force": strengths, "hardening": hardening})]
        return [*yielding, (elastic, None)]


def _mirrored(rule: Rule) -> Rule:
    swapped = {key: v[::-1] if isinstance(v, tuple) else v for key, v in rule.items()}
    if rule["type"].startswith("imk"):  # its capacities multiply the positive yield force
        positive, negative = rule["yield_force"]
        swapped["deterioration"] = _capacities(rule["deterioration"], positive / negative)
    return swapped


def _capacities(wear: Rule, factor: float) -> Rule:
    return {mode: value * (factor if mode in MODES else 1) for mode, value in wear.items()}


def _scaled(rule: Rule, force: float, length: float) -> Rule:
    factors = {"yield_force": force} | dict.fromkeys(
        ("precapping", "postcapping", "ultimate"), length
    )
    new = rule | {k: tuple(f * v for v in rule[k]) for k, f in factors.items() if k in rule}
    if "backbone" in rule:
        new["backbone"] = tuple(
            [[length * d, force * f] for d, f in side] for side in rule["backbone"]
        )
    if rule["type"].startswith("imk"):
        new["deterioration"] = _capacities(rule["deterioration"], length)
    return new


def as_written(rule: Rule) -> Rule:
    """A rule in a study's keys, with one value for two sides that are alike."""
    written: Rule = {}
    for key, value in rule.items():
        if key == "backbone":
            written |= {key: value[0]} | ({"negative": value[1]} if value[0] != value[1] else {})
        elif key == "isotropic":  # its two orders, of which the first is as the spring now faces
            written[key] = value[0]
        elif isinstance(value, tuple):
            alike = math.isclose(*value, rel_tol=1e-9)
            written[key] = value[0] if alike else list(value)
        elif value != {}:
            written[key] = value
    return written
