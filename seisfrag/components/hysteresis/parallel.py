"""Several springs in one place."""

from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.rule import Rule, Setting, spring_of
from seisfrag.components.springs import SpringKeys
from seisfrag.solvers.rules import parallel
from seisfrag.solvers.rules.contract import Spring


class Parallel(Rule):
    """Springs that deform together, such as a frame and its infill: OpenSees' `Parallel`.

    Its stiffness is the sum of theirs, and its ductility the largest of theirs.
    """

    stiffness_key: ClassVar[str] = "springs"

    type: Literal["parallel"]
    springs: tuple[SpringKeys, ...] = Field(min_length=1, max_length=16)
    """Each has `stiffness` and `hysteresis`, as in a storey. Any rule will do but `parallel`."""

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        for index, rule in enumerate(each.hysteresis for each in self.springs):
            place = "springs", index, "hysteresis"
            if isinstance(rule, Parallel):
                mend = "List its springs beside the others."
                raise refusal("'parallel' cannot hold another", mend, (*place, "type"))
            for key in ("ultimate_ductility", "park_ang_beta"):
                if rule and key in rule.model_fields_set:
                    mend = "Move it up beside 'springs'. Ductility is the first spring's to yield."
                    raise refusal(f"'{key}' rates a whole storey", mend, (*place, key))
        return self

    @property
    def curved(self) -> bool:
        return any(each.hysteresis and each.hysteresis.curved for each in self.springs)

    def own_stiffness(self, inputs: Inputs) -> Floats:
        return np.asarray(sum(each.elastic_stiffness(inputs) for each in self.springs))

    def spring(self, setting: Setting) -> Spring:
        inputs, alike = setting.inputs, np.ones(setting.stiffness.shape[-1])
        places = (
            Setting(inputs, np.outer(x.elastic_stiffness(inputs), alike)) for x in self.springs
        )
        pairs = zip(self.springs, places, strict=True)
        return parallel.spring([spring_of(each.hysteresis, place) for each, place in pairs])
