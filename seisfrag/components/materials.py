"""The steel and the concrete of axial bars."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.quantities import Inputs, NonNegative, Positive, Quantity, Range, Ratio, constant
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.rules import bilinear, buckling, concrete, menegotto_pinto, trilinear
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.rules.contract import Spring

STEEL_MODULUS = 200e9  # Pa
PEAK_STRAIN = 0.002  # of unconfined concrete
_MOST_STRAIN = 0.2  # a bar that has no ultimate strain fails here

Strain = Annotated[Quantity, Range("a strain above 0 and below 0.2, not a percentage", 0, 0.2)]
SteelRatio = Annotated[Quantity, Range("a ratio above 0 and below 0.2, not a percentage", 0, 0.2)]


def column(quantity: Quantity, inputs: Inputs) -> Floats:
    """A quantity as (samples, 1), to broadcast over bars."""
    return quantity.evaluate(inputs)[:, None]


class BarSteel(Block):
    """The steel of a bar or of a wall's reinforcement."""

    type: Literal["bilinear", "trilinear", "menegotto_pinto"] = "bilinear"
    """`bilinear` has kinematic hardening. `trilinear` has a second corner. `menegotto_pinto` rounds
    every corner after a reversal, as real bars do."""
    fy: Positive | None = None
    """Yield stress, force/length². Without it the steel stays elastic."""
    E: Positive | None = None
    """Modulus of elasticity, force/length²; by default 200 GPa."""
    hardening: Ratio = constant(0.01)
    """Post-yield over initial modulus."""
    corner_strain: Strain | None = None
    """`trilinear` only: the strain at which `hardening` gives way to `final_hardening`."""
    final_hardening: Ratio | None = None
    """`trilinear` only: the modulus beyond `corner_strain`, over the initial one."""
    fy_compression: NonNegative | None = None
    """`bilinear` only: the limit in compression, as a positive stress, if it is not `fy`."""
    buckles: bool = False
    """`bilinear` only: whether the bar buckles elastically at its limit in compression, and so
    recovers its length, instead of yielding."""
    ultimate_strain: Strain | None = None
    """The stretch at which a bar fails. It ends a pushover, and is a collapse in a time history.
    Giving it adds the response `park_ang`."""
    park_ang_beta: Ratio = constant(0.1)
    """The weight of hysteretic energy in the index of Park and Ang (1985)."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        for key in sorted({"fy_compression", "buckles"} & self.model_fields_set):
            if self.type != "bilinear":
                raise refusal(f"only bilinear steel has '{key}'", "Remove it.", (key,))
        for key in ("corner_strain", "final_hardening"):
            if self.type == "trilinear" and getattr(self, key) is None:
                raise refusal(f"trilinear steel needs '{key}'", "Add it, or use 'type: bilinear'.")
            if self.type != "trilinear" and getattr(self, key) is not None:
                raise refusal(f"only trilinear steel has '{key}'", "Add 'type: trilinear'.", (key,))
        if self.fy is None and (given := sorted(self.model_fields_set - {"E"})):
            raise refusal(f"'{given[0]}' means nothing without a yield stress", "Add 'fy'.")
        return self

    @property
    def responses(self) -> dict[str, str]:
        """The name and unit of what its bars report."""
        rated = {"park_ang": ""} if self.ultimate_strain else {}
        return {"steel_strain": ""} | rated if self.fy else {}

    def add(
        self, network: Network, links: Ints, area: Floats, length: Floats, inputs: Inputs
    ) -> None:
        """Put steel on ``links``, whose area and length broadcast to (samples, links)."""
        units = inputs.units
        usual = STEEL_MODULUS * units.metres**2 / units.newtons
        stiffness = (column(self.E, inputs) if self.E else usual) * area / length
        if self.fy is None:
            network.couple(links, links, stiffness)
            return
        network.add_springs(links, self._spring(stiffness, area, length, inputs))
        limit = column(self.ultimate_strain, inputs) if self.ultimate_strain else _MOST_STRAIN
        if self.ultimate_strain and len(links):
            beta, strength = column(self.park_ang_beta, inputs), column(self.fy, inputs) * area
            network.rate_damage(1 / (limit * length), beta / (strength * limit * length))
        network.add(Role.DEFORMATION, links, 1 / length, -np.inf, limit, name="steel_strain")

    def _spring(self, stiffness: Floats, area: Floats, length: Floats, inputs: Inputs) -> Spring:
        assert self.fy
        strength, hardening = column(self.fy, inputs) * area, column(self.hardening, inputs)
        if self.corner_strain and self.final_hardening:
            reach, corner = strength / stiffness, column(self.corner_strain, inputs) * length
            for sample in np.flatnonzero((corner <= reach).any(axis=1))[:1]:
                complaint = f"must exceed the yield strain, {(reach / length)[sample, 0]:.4g}"
                raise self.corner_strain.unphysical(complaint, inputs, int(sample))
            last = column(self.final_hardening, inputs) * stiffness
            return trilinear.spring((stiffness, hardening * stiffness, last), (reach, corner))
        lower = column(self.fy_compression or self.fy, inputs) * area
        backbone = Backbone(stiffness, (strength, lower), hardening)
        if self.type == "menegotto_pinto":
            return menegotto_pinto.spring(backbone)
        return buckling.spring(backbone) if self.buckles else bilinear.spring(backbone)


class BarConcrete(Block):
    """The concrete of a strut or of a wall: a parabola, then a straight fall to 20% of the peak."""

    fc: Positive
    """Unconfined compressive strength, force/length²."""
    E: Positive | None = None
    """Initial modulus, force/length². The strain at the peak is 2 fc / E; by default 0.002."""
    ft: NonNegative = constant(0.0)
    """Tensile strength, force/length². Once cracked, the stress falls at a tenth of E."""
    confinement: Ratio = constant(0.0)
    """The hoops' volume ratio times their yield stress, over `fc`. The strength and its strain
    both grow by this fraction (Scott, Park and Priestley, 1982)."""
    crushing_strain: Strain | None = None
    """Where the fall ends. By default twice the strain at the peak, plus 0.1 `confinement`."""
    ultimate_strain: Strain | None = None
    """The shortening at which a strut fails. It ends a pushover, and is a collapse in a time
    history."""

    @property
    def responses(self) -> dict[str, str]:
        """The name and unit of what its bars report."""
        return {"concrete_strain": ""}

    def add(
        self, network: Network, links: Ints, area: Floats, length: Floats, inputs: Inputs
    ) -> None:
        """Put concrete on ``links``, whose area and length broadcast to (samples, links)."""
        strength, confinement = column(self.fc, inputs), column(self.confinement, inputs)
        modulus = column(self.E, inputs) if self.E else 2 * strength / PEAK_STRAIN
        peak = 2 * strength * (1 + confinement) / modulus
        crushing = 2 * peak + 0.1 * confinement
        if self.crushing_strain:
            crushing = column(self.crushing_strain, inputs)
            for sample in np.flatnonzero(crushing <= peak):
                complaint = f"must exceed the strain at the peak, which is {peak[sample, 0]:.4g}"
                raise self.crushing_strain.unphysical(complaint, inputs, int(sample))
        tension = column(self.ft, inputs)
        for sample in np.flatnonzero(tension >= strength):
            raise self.ft.unphysical("must be less than 'fc'", inputs, int(sample))
        reaches = (strain * length for strain in (peak, crushing, tension / modulus))
        network.add_springs(links, concrete.spring(modulus * area / length, *reaches))
        limit = column(self.ultimate_strain, inputs) if self.ultimate_strain else _MOST_STRAIN
        network.add(Role.DEFORMATION, links, -1 / length, -np.inf, limit, name="concrete_strain")
