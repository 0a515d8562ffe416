"""The keys that the rules of Ibarra, Medina and Krawinkler (2005) share."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from seisfrag.base.blocks import Block
from seisfrag.base.quantities import Positive, Quantity, Range, Ratio, constant
from seisfrag.components.hysteresis.rule import FromOne, Positives, Rule, Setting, sided
from seisfrag.solvers.rules import imk

Capacity = Annotated[Quantity, Range("positive (for no deterioration, leave it out)", low=0)]
_MODES = ("strength", "postcapping", "reloading", "unloading")


class Modes(Block):
    """Each mode's capacity Λ, a length: its reference energy is Λ times the positive yield force.

    A mode that is left out does not deteriorate.
    """

    strength: Capacity | None = None
    """Of the yield force and the hardening slope (LamdaS)."""
    postcapping: Capacity | None = None
    """Of the falling branch, which moves in (LamdaC)."""
    reloading: Capacity | None = None
    """Of the target of reloading, which moves out (LamdaA). Not in `imk_bilinear`."""
    unloading: Capacity | None = None
    """Of the unloading stiffness (LamdaK)."""
    exponent: Positive = constant(1.0)
    """The power c of every mode."""

    def evaluate(self, setting: Setting) -> imk.Deterioration:
        """In each sample."""
        return imk.Deterioration(**{key: setting(given) for key, given in self if given})


def _for_all_modes(given: Any) -> Any:
    return given if isinstance(given, dict | Modes) else dict.fromkeys(_MODES, given)


Wear = Annotated[Modes, BeforeValidator(_for_all_modes, json_schema_input_type=Capacity | Modes)]


class Imk(Rule):
    """A backbone that hardens to a cap and falls to a floor, and deteriorates with each cycle."""

    yield_force: Positives
    """The force at first yield (Fy). This key and the next five take `[positive, negative]` too."""
    capping_ratio: Annotated[tuple[FromOne, FromOne], sided(FromOne)]
    """The greatest force, over the yield force (FmaxFy)."""
    precapping: Positives
    """The deformation from yield to the greatest force, length (Up)."""
    postcapping: Positives
    """The deformation from there to zero force, length (Upc)."""
    ultimate: Positives | None = None
    """The deformation from the origin at which the spring fails, length (Uu)."""
    residual: Annotated[tuple[Ratio, Ratio], sided(Ratio)] = (constant(0.0), constant(0.0))
    """The floor of the strength, over the yield force (FresFy)."""
    deterioration: Wear = Modes()
    """One capacity Λ for all modes, length, or a block with one for each. By default, none."""

    def backbone(self, setting: Setting) -> imk.Backbone:
        """That of each spring."""
        strengths = setting.strengths or setting.sides(self.yield_force)
        ratios, rises = setting.sides(self.capping_ratio), setting.sides(self.precapping)
        ultimate = setting.sides(self.ultimate)
        for side in range(2):
            reach = strengths[side] / setting.stiffness
            setting.require(
                rises[side] > (ratios[side] - 1) * reach,
                self.precapping[side].beside(self.capping_ratio[side], self.yield_force[side]),
                "is so short that the spring would harden more steeply than it is elastic",
                "It is a deformation, not a ratio. Lengthen it, or lower 'capping_ratio'.",
            )
            if self.ultimate:
                setting.require(
                    ultimate[side] >= reach,
                    self.ultimate[side].beside(self.yield_force[side]),
                    "is short of yield",
                    "It is a deformation from the origin, beyond yield force over stiffness.",
                )
        falls, floors = setting.sides(self.postcapping), setting.sides(self.residual)
        return imk.Backbone(setting.stiffness, strengths, ratios, rises, falls, floors, ultimate)
