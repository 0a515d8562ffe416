"""What a study asks of a method."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Annotated, ClassVar

from seisfrag.base.blocks import Block, Family, Identifier
from seisfrag.base.findings import Findings
from seisfrag.methods.problem import Points, Problem

PLAIN_SAMPLES = ("deterministic", "mc")  # the types whose runs all count alike


class Method(Block):
    """Any block that can stand under ``method``."""

    type: str
    name: Identifier | None = None
    """Its label in tables and figures; the type by default."""

    source: ClassVar[str] = ""  # the publication it follows, by author and year
    representative: ClassVar[bool] = False  # its weighted runs stand for the variables' own law

    @property
    def label(self) -> str:
        """What tables call it."""
        return self.name or self.type

    @abstractmethod
    def plan(self, problem: Problem) -> int | None:
        """The number of runs it will make, or None if it finds out as it goes. It runs nothing.

        Raises:
            InputError: the method cannot work on this problem. Its key leads on from this block.
        """

    def design(self, problem: Problem) -> Iterable[Points] | None:
        """The points that `solve` will ask for, if they do not depend on the answers."""
        return None

    @abstractmethod
    def solve(self, problem: Problem) -> Findings:
        """Fill ``limit_states``, and any other table that the method has something for."""


AnyMethod = Annotated[Method, Family("seisfrag.methods")]
