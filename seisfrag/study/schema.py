"""The top level of a study file."""

import datetime
from typing import Annotated, Any

from pydantic import (
    FailFast,
    Field,
    GetPydanticSchema,
    NonNegativeFloat,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import core_schema

from seisfrag.analyses.analysis import Analysis
from seisfrag.base import limits
from seisfrag.base.blocks import Block, Family, Identifier, Text, one_or_many
from seisfrag.base.conditions import Condition
from seisfrag.base.quantities import Number, Quantity
from seisfrag.base.units import Units
from seisfrag.fragility.damage import Damage
from seisfrag.fragility.options import Fragility
from seisfrag.fragility.p695 import P695
from seisfrag.methods.deterministic import Deterministic
from seisfrag.methods.method import AnyMethod
from seisfrag.motions.entries import Entries
from seisfrag.motions.intensity import Intensity
from seisfrag.probability.distributions import AnyDistribution, Distribution
from seisfrag.risk.hazard import Hazard
from seisfrag.risk.loss.options import Loss
from seisfrag.risk.vulnerability import Vulnerability
from seisfrag.structures.common.structure import AnyStructure
from seisfrag.study.case_forms import AnyCases
from seisfrag.study.other_measures import Measures

ANALYSES = Family("seisfrag.analyses")
_LAW: TypeAdapter[Distribution] = TypeAdapter(AnyDistribution)
_FORMULA: TypeAdapter[Quantity] = TypeAdapter(Number)


def _read_variable(given: Any, info: ValidationInfo) -> Distribution | Quantity:
    adapter = _LAW if isinstance(given, dict) else _FORMULA
    return adapter.validate_python(given, context=info.context)


def _variable_schema(source: Any, handler: Any) -> core_schema.CoreSchema:
    either = handler.generate_schema(AnyDistribution | Number)
    return core_schema.with_info_plain_validator_function(
        _read_variable, json_schema_input_schema=either
    )


Variable = Annotated[Distribution | Quantity, GetPydanticSchema(_variable_schema)]


class Expectation(Block):
    """A value that `seisfrag verify` checks. Nothing else reads it."""

    table: str
    """The name of a table of the results."""
    where: dict[str, float | str | None] = Field(default_factory=dict)
    """Cells that pick out exactly one of its rows."""
    column: str
    """The column to read in that row."""
    value: float | str | None
    """What should be there; `null` for an empty cell."""
    rtol: NonNegativeFloat | None = None
    """The difference allowed, as a fraction of `value`. With no tolerance at all, it is 1e-9."""
    atol: NonNegativeFloat | None = None
    """The difference allowed. Tolerances add up."""
    std_errors: NonNegativeFloat | None = None
    """The difference allowed, in multiples of the row's `std_error`."""
    source: Text = ""
    """Where the value comes from."""


class Project(Block):
    """Text for the report's title block. It changes no number."""

    name: Text = ""
    """The project's."""
    client: Text = ""
    """Whom the work is for."""
    reference: Text = ""
    """A job or document number."""
    author: Text = ""
    """Who made the study."""
    checked_by: Text = ""
    """Who checked it."""
    date: Text = ""
    """As it should be printed."""

    @field_validator("date", mode="before")
    @classmethod
    def _spell_date(cls, given: Any) -> Any:
        """TOML has dates of its own."""
        return given.isoformat() if isinstance(given, datetime.date) else given


class StudyFile(Block):
    """A seisfrag study. Any physical number in `structure`, `records` or `analysis` may be an
    expression in the variables."""

    title: Text = ""
    """The heading of the report; the file's name by default."""
    project: Project = Project()
    """The report's title block."""
    units: Units = Units()
    """The units of every number but accelerations, which are in g."""
    variables: Annotated[dict[Identifier, Variable], Field(max_length=limits.VARIABLES)] = {}  # noqa: RUF012
    """Each is a distribution, a number, or an expression in other variables."""
    correlation: tuple[tuple[Identifier, Identifier, float], ...] = ()
    """Pearson correlations between random variables, each as `[name, name, coefficient]`."""
    structure: AnyStructure | None = None
    """What is analysed. Without one, limit states are in the variables alone."""
    records: Entries = ()
    """Ground motions: files, globs, set files (`.yaml`) or processes."""
    analysis: Annotated[Analysis, ANALYSES] | None = None
    """By default `time_history` with records, and `modal` without."""
    intensity: Intensity | None = None
    """How motions are measured and scaled; without it they are used as they are."""
    derived: dict[Identifier, Number] = {}  # noqa: RUF012
    """Further responses, as expressions in responses and variables."""
    limit_states: dict[Identifier, Condition] = {}  # noqa: RUF012
    """Comparisons such as `max_drift >= 0.004`, true when the state is exceeded."""
    method: Annotated[
        tuple[AnyMethod, ...], FailFast(), Field(min_length=1), one_or_many(AnyMethod)
    ] = (Deterministic(),)
    """One method, or a list of them to compare."""
    fragility: Fragility = Fragility()
    """How curves are fitted."""
    damage: Damage | None = None
    """Damage states, for a damage probability matrix."""
    vulnerability: Vulnerability | None = None
    """The levels and the scatter of the curves of loss."""
    hazard: Hazard | None = None
    """The site's hazard, for annual rates."""
    loss: Loss | None = None
    """Losses from drifts and accelerations: at each level, in a year, and beside an investment."""
    consistency: Annotated[tuple[Hazard, ...], Field(max_length=100), one_or_many(Hazard)] = ()
    """Hazard curves in other measures, to compare with the rates that the stripes' records imply.
    Each states `measure` and `period`, unless its file does."""
    measures: Measures | None = None
    """Intensity measures to compare."""
    p695: P695 | None = None
    """The collapse margin of FEMA P-695."""
    cases: AnyCases = {}  # noqa: RUF012
    """Variants to run side by side: names that each map to overrides, as `--set` writes them; or a
    table of them; or a grid."""
    expect: tuple[Expectation, ...] = ()
    """Values for `seisfrag verify` to check."""

    @property
    def is_shaken(self) -> bool:
        """Whether it has records, at the top or in stripes."""
        return bool(self.records or (self.intensity and self.intensity.stripes))

    @model_validator(mode="before")
    @classmethod
    def _drop_empty_sections(cls, given: Any) -> Any:
        """A section whose lines are all commented out is as good as absent."""
        return {
            key: value
            for key, value in given.items()
            if value is not None or key not in cls.model_fields
        }
