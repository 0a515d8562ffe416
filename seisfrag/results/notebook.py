"""What a notebook shows of an object, and tables for pandas."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

_MOST_LINES, _LONGEST_LINE = 5, 240


def dataframe(columns: Mapping[str, Any]) -> Any:
    """A pandas DataFrame of these columns."""
    try:
        import pandas
    except ImportError:
        raise ImportError("dataframe() needs pandas. Install it with: pip install pandas") from None
    return pandas.DataFrame(columns)


class Glance:
    """An object that describes itself in a screenful, whatever it holds."""

    def _glance(self) -> tuple[str, Mapping[str, str | Sequence[str]]]:
        """A heading, and a line or a list of lines under each label."""
        raise NotImplementedError

    def _lines(self) -> tuple[str, list[tuple[str, str]]]:
        heading, facts = self._glance()
        lines = []
        for label, given in facts.items():
            texts = [given] if isinstance(given, str) else list(given)
            if len(texts) > _MOST_LINES + 1:
                texts[_MOST_LINES:] = [f"and {len(texts) - _MOST_LINES:,} more"]
            lines += [("" if n else label, _cut(text)) for n, text in enumerate(texts) if text]
        return _cut(heading), lines

    def __repr__(self) -> str:
        heading, lines = self._lines()
        return "\n".join([heading, *(f"  {label:<13}{text}" for label, text in lines)])

    def _repr_html_(self) -> str:
        heading, lines = self._lines()
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{label}</th><td {left}>{escape(text)}</td></tr>"
            for label, text in lines
        )
        # The classes keep MathJax from reading the text between two $ as a formula.
        kept = 'class="tex2jax_ignore mathjax_ignore"'
        return f"<div {kept}><b>{escape(heading)}</b><table>{rows}</table></div>"


def _cut(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_LINE else text[: _LONGEST_LINE - 1] + "…"
