"""The sections that stand for members and their springs. Equal ones share a name."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seisfrag.importers.opensees.frames.outline import Member
from seisfrag.importers.opensees.laws import Law, Rule, as_written
from seisfrag.importers.opensees.recognised import rounded
from seisfrag.importers.opensees.remarks import Place, Remarks, Unsupported

_SHEAR_MODULUS = 1 / 2.4  # over E, at a plain section's usual Poisson's ratio
_LEVEL = 1e-6  # a hinge that hardens less than this is plastic
_RATIOS = 1.05, 5000.0  # the range of `stiffness_ratio` that is written
_NOTICED = 0.005  # a smaller change is not worth a section of its own
_SOFT = 0.3  # springs with this share of a member's flexibility are not undone by I alone


def elastic_keys(parts: Sequence[Member], span: tuple[float, float] = (-1, 1)) -> dict[str, float]:
    """E, A and I that are as stiff in double curvature as members in line with their springs.

    Args:
        span: where they start and end, in a whole member that runs from -1 to 1.
    """
    first, lengths = parts[0], np.array([part.beam.length for part in parts])
    length, modulus = lengths.sum(), first.beam.modulus
    (low, high), shares = span, np.r_[0, np.cumsum(lengths)] / length
    stations = low + (high - low) * shares
    moments = np.column_stack([-stations[:-1], stations[1:]])
    flexibility = sum(m @ part.flexibility @ m for m, part in zip(moments, parts, strict=True))
    flexibility /= low**2 + low * high + high**2  # a prismatic member then has L/3EI
    stretch = sum(p.beam.length / max(p.axial, 1e-30) for p in parts)
    area = length / (modulus * stretch)
    keys = {"E": modulus, "A": area, "I": length / (3 * modulus * flexibility)}
    (f11, f12), (_, f22) = first.flexibility
    plain = first.beam.bending == (4.0, 4.0, 2.0)
    own = length / (3 * first.rigidity) if first.rigidity else flexibility
    if (
        len(parts) == 1
        and abs(f11 / f22 - 1) < 1e-6
        and (not plain or own < (1 - _SOFT) * flexibility)
    ):
        # Any member with like ends is a Timoshenko beam.
        shear = (f11 + 2 * f12) / 3
        if shear > 1e-4 * f11:
            keys["I"] = length / (2 * modulus * (f11 - f12))
            keys["shear_area"] = 1 / (shear * length * _SHEAR_MODULUS * modulus)
    return keys | ({"hardening": first.hardening} if first.hardening else {})


def is_plastic(law: Law) -> bool:
    """Whether a spring is no more than a rigid-plastic hinge, its flexibility apart."""
    (_, rule), *others = law.merged()
    return bool(
        rule and not others and rule["type"] == "bilinear" and 0 <= rule["hardening"] <= _LEVEL
    )


@dataclass(eq=False)
class Draft:
    """A section, which has no name until all are known."""

    role: str  # the first letter of its name
    keys: dict[str, Any]
    spring: tuple[float, Rule] | None = None
    bending: float = 0.0  # 6EI/L, between its member's hinges
    name: str = ""


@dataclass
class Sections:
    """Those of one frame."""

    remarks: Remarks
    drafts: list[Draft] = field(default_factory=list)

    def add(
        self, upright: bool, keys: dict[str, Any], hinge: Law | None, length: float, place: Place
    ) -> Draft:
        """A section with these ``keys``, for hinges that are ``length`` apart.

        Raises:
            Unsupported: the hinge is several springs.
        """
        draft = Draft("C" if upright else "B", dict(keys), None, 6 * keys["E"] * keys["I"] / length)
        if hinge:
            (stiffness, rule), *others = hinge.merged()
            if others or rule is None:
                raise Unsupported("a hinge of several springs side by side", place)
            strengths = rule.get("yield_force") or tuple(side[0][1] for side in rule["backbone"])
            whole = tuple(force / (1 - keys.get("hardening", 0.0)) for force in strengths)
            draft.keys |= as_written({"yield_moment": whole})
            if not is_plastic(hinge):
                draft.spring = (
                    stiffness,
                    {key: v for key, v in rule.items() if key != "yield_force"},
                )
        self.drafts.append(draft)
        return draft

    def finish(self, structure: dict[str, Any]) -> dict[str, Any]:
        """The keys of a frame, with its sections and ``hinges``, and names in place of drafts."""
        ratios = [
            d.spring[0] / d.bending
            for d in self.drafts
            if d.spring and "backbone" not in d.spring[1]
        ]
        ratio = float(f"{np.clip(np.median(ratios), *_RATIOS):.4g}") if ratios else 0.0
        if (
            ratios
            and min(ratios) < 100
            and not 0.8 * ratio < min(ratios) <= max(ratios) < 1.25 * ratio
        ):
            self.remarks.note(
                f"The hinges' stiffnesses run from {min(ratios):.3g} to {max(ratios):.3g} times "
                f"6EI/L. All are given {ratio:g}; each member keeps its stiffness as a whole."
            )
        sections: dict[str, Any] = {}
        names: dict[str, str] = {}
        for draft in self.drafts:
            keys = rounded(draft.keys | _hinge(draft, ratio))
            alike = draft.role + repr(_coarse(keys))
            if alike not in names:
                names[alike] = f"{draft.role}{1 + sum(name[0] == draft.role for name in sections)}"
                sections[names[alike]] = keys
            draft.name = names[alike]
        hinges = {"hinges": {"stiffness_ratio": ratio}} if ratios else {}
        return {
            "type": "frame",
            "sections": dict(sorted(sections.items(), key=lambda s: s[0][0] != "C")),
            **_named(structure),
            **hinges,
        }


def _hinge(draft: Draft, ratio: float) -> dict[str, Any]:
    if draft.spring is None:
        return {}
    stiffness, rule = draft.spring
    # What must not change is the moment against plastic rotation, when the spring's stiffness does.
    given = ratio * draft.bending
    if "backbone" in rule:  # which sets its own, but cannot be softer than its whole member
        given = max(stiffness, _RATIOS[0] * draft.bending)
    shift = 1 / given - 1 / stiffness
    if rule.get("hardening"):
        slope = 1 / (1 / (rule["hardening"] * stiffness) + shift)
        rule = rule | {"hardening": float(f"{slope / given:.5g}")}
    elif "backbone" in rule:
        sides = ([[d + shift * f, f] for d, f in side] for side in rule["backbone"])
        rule = rule | {"backbone": tuple(sides)}
    elif "precapping" in rule:
        moments, ratios = np.resize(draft.keys["yield_moment"], 2), np.array(rule["capping_ratio"])
        rises = {"precapping": moments * (ratios - 1), "postcapping": -moments * ratios}
        for key, rise in rises.items():
            if (np.abs(shift * rise) > _NOTICED * np.array(rule[key])).any():
                rule = rule | {key: tuple((rule[key] + shift * rise).tolist())}
    return {"hinge": as_written(rule)}


def _coarse(value: Any) -> Any:
    if isinstance(value, dict | list):
        return [*map(_coarse, value.items() if isinstance(value, dict) else value)]
    if isinstance(value, tuple):
        return _coarse(list(value))
    return f"{value:.5g}" if isinstance(value, float) else value


def _named(value: Any) -> Any:
    """A list that names one section throughout is that name alone."""
    if isinstance(value, dict):
        return {key: _named(entry) for key, entry in value.items()}
    if isinstance(value, list):
        entries = [_named(entry) for entry in value]
        return (
            entries[0]
            if value and isinstance(value[0], Draft) and len(set(entries)) == 1
            else entries
        )
    if isinstance(value, tuple):
        return [_named(entry) for entry in value]
    return value.name if isinstance(value, Draft) else value
