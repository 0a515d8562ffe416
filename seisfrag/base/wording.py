"""Lists and numbers in sentences."""

from collections.abc import Iterable


def some_of(names: Iterable[str], most: int = 12) -> str:
    """The first few different names, and how many more there are."""
    listed = [name for name in dict.fromkeys(names) if name]
    return ", ".join(listed[:most]) + f" and {len(listed) - most:,} more" * (len(listed) > most)


def rounded_number(value: float, digits: int = 3) -> str:
    """Significant digits, with an exponent only where zeros would have to be counted."""
    if 999.5 <= abs(value) < 1e12:
        return f"{float(f'{value:.3g}'):,.0f}"
    if value and not 1e-3 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}".replace("e-0", "e-")
    return f"{value:.{digits}g}"
