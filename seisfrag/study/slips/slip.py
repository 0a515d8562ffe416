"""What a check is given, and what it gives back."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from seisfrag.base.errors import Key
from seisfrag.base.quantities import Inputs, Quantity


@dataclass(frozen=True)
class Slip:
    """A figure that looks wrong, and how to mend it. Both are whole sentences."""

    key: Key
    cause: str
    mend: str


@dataclass(frozen=True)
class Numbers:
    """The physical numbers of a study, with every variable at its mean.

    They are found by their keys, which releases keep, whatever block or class holds them.
    """

    quantities: Iterable[Quantity]
    mean: Inputs

    @cached_property
    def _by_path(self) -> dict[str, list[Quantity]]:
        found: dict[str, list[Quantity]] = {}
        for quantity in self.quantities:
            path = ".".join(part for part in quantity.key if isinstance(part, str))
            found.setdefault(path, []).append(quantity)
        return found

    def under(self, pattern: str) -> dict[Key, float]:
        """Those whose dotted key, without its list indices, matches a regular expression."""
        return {
            quantity.key: float(quantity.evaluate(self.mean)[0])
            for path, quantities in self._by_path.items()
            if _matches(pattern, path)
            for quantity in quantities
        }


@lru_cache(maxsize=2**14)  # every case asks the same
def _matches(pattern: str, path: str) -> bool:
    return bool(re.fullmatch(pattern, path))


def figure(value: float, digits: int = 3) -> str:
    """A number for a sentence, which a study would also read."""
    if math.isfinite(value) and 10**digits - 0.5 <= abs(value) < 1e6:
        return f"{value:.0f}"
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}")


def and_others(count: int) -> str:
    """A sentence for when ``count`` numbers share one slip."""
    return f" So {'is one other' if count == 2 else f'are {count - 1} others'}." * (count > 1)
