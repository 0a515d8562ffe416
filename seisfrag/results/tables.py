"""Tables as CSV and JSON."""

import csv
import functools
import io
import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from seisfrag.base.findings import Cell, Table

# These columns are promised, in this order, after `case`. Any others follow them.
COLUMNS = {
    "responses": "method level response unit mean std cov runs",
    "limit_states": "method level limit_state pf beta std_error estimator runs",
    "fragility": "method limit_state measure unit period damping median dispersion median_low "
    "median_high confidence fit",
    "damage": "method level state probability",
    "vulnerability": "method measure unit period level mean_loss cov",
    "risk": "method limit_state annual_rate years probability",
    "loss_by_level": "method level structural drift_sensitive acceleration_sensitive demolition "
    "collapse total std demolition_probability collapse_probability runs",
    "annual_loss": "method structural drift_sensitive acceleration_sensitive demolition collapse "
    "total amount extrapolated_share",
    "demand_hazard": "method response value annual_rate return_period",
    "benefit_cost": "method baseline avoided_annual_loss benefit investment net_benefit ratio",
    "ida": "method limit_state record sample capacity censored",
    "p695": "period period_1 s_nrt s_mt s_ct cmr max_shear overstrength yield_displacement "
    "ultimate_displacement ductility ssf acmr beta_rtr beta_total acmr_10 acmr_20 passes",
    "capacity": "roof_displacement base_shear",
    "sensitivity": "method level target variable measure value",
    "comparison": "method limit_state quantity value ratio",
    "by_record": "method level record response mean runs collapsed",
}
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # not even as references
_INFINITE = {math.inf, -math.inf}
_ONE_LINE = json.JSONEncoder(ensure_ascii=False, allow_nan=False)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def in_standard_form(name: str, table: Table) -> Table:
    """The table with its promised columns first, empty where it lacks them."""
    names = dict.fromkeys(["case", *COLUMNS.get(name, "").split(), *table.columns])
    empty: list[Cell] = [None] * len(table)
    arranged = Table()
    arranged.extend({column: table.columns.get(column, empty) for column in names}, len(table))
    return arranged


def csv_text(table: Table) -> str:
    """Comma-separated rows under a header, with numbers at full precision."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(csv_cell, table.columns))
    writer.writerows(zip(*map(_csv_column, table.columns.values()), strict=True))
    return stream.getvalue()


def _csv_column(cells: list[Cell]) -> Iterable[Cell]:
    if set(map(type, cells)) <= {float, int, type(None)}:
        return cells
    return map(functools.lru_cache(4096, typed=True)(csv_cell), cells)


def csv_cell(cell: Cell) -> Cell:
    """A cell for a CSV file. Text that a spreadsheet would run gets a leading apostrophe."""
    if isinstance(cell, bool):
        return int(cell)
    if isinstance(cell, str):
        runnable = cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)
        # The csv module quotes a line feed, but may leave a lone carriage return to end the row.
        return ("'" if runnable else "") + cell.replace("\r\n", "\n").replace("\r", "\n")
    return cell


def json_text(content: Any) -> str:
    """Strict JSON, in which a number that is not finite is null."""
    if isinstance(content, Table):  # a row to a line, which is several times quicker to write
        columns = (
            _jsonable(cells) if _INFINITE & set(cells) else cells
            for cells in content.columns.values()
        )
        rows = (dict(zip(content.columns, row, strict=True)) for row in zip(*columns, strict=True))
        return "[\n " + ",\n ".join(map(_ONE_LINE.encode, rows)) + "\n]"
    if isinstance(content, Mapping) and _holds_table(content):
        items = (f"{json_text(key)}: {json_text(value)}" for key, value in content.items())
        return "{\n " + ",\n".join(items).replace("\n", "\n ") + "\n}"
    return json.dumps(_jsonable(content), indent=1, ensure_ascii=False, allow_nan=False)


def _holds_table(content: Any) -> bool:
    inside = content.values() if isinstance(content, Mapping) else ()
    return isinstance(content, Table) or any(map(_holds_table, inside))


def _jsonable(content: Any) -> Any:
    if isinstance(content, float):
        return content if math.isfinite(content) else None
    if isinstance(content, Mapping):
        return {key: _jsonable(value) for key, value in content.items()}
    if isinstance(content, list | tuple | Table):
        return [_jsonable(value) for value in content]
    if isinstance(content, np.ndarray | np.generic):
        return _jsonable(content.tolist())
    return content


def spell_cell(cell: Cell) -> str:
    """A cell for people to read: four significant digits."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int):
        return f"{cell:,}" if abs(cell) >= 10_000 else str(cell)
    if isinstance(cell, float):
        return f"{cell:,.0f}" if 1e4 <= abs(cell) < 1e7 else f"{cell + 0.0:.4g}"
    return cell
