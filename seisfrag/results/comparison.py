"""The table ``comparison``: each case's medians and annual rates, beside the first case's."""

from collections.abc import Iterable

from seisfrag.base.findings import Findings, Row, Table

_QUANTITIES = {"median": "fragility", "annual_rate": "risk"}


def compare_cases(findings: Findings) -> Table:
    """It is empty with fewer than two cases. Methods are matched by name, or if each is alone."""
    methods: dict[str, list[str]] = {}
    for row in findings.table("methods"):
        methods.setdefault(row["case"], []).append(row["method"])
    table = Table()
    if len(methods) < 2:
        return table
    first = next(iter(methods))
    measures = {row["case"]: spell_measure(row) for row in findings.table("intensity")}
    for quantity, source in _QUANTITIES.items():
        values = {
            (row["case"], row["method"], row["limit_state"]): row[quantity]
            for row in in_main_measure(findings.table(source))
        }
        for (case, method, state), value in values.items():
            alone = len(methods[case]) == len(methods[first]) == 1
            base = values.get((first, methods[first][0] if alone else method, state))
            own, other = measures.get(case), measures.get(first)
            unlike = quantity == "median" and own != other
            table.add(
                case=case,
                method=method,
                limit_state=state,
                quantity=quantity,
                value=value,
                ratio=value / base if base and value is not None else None,
                note=f"{own} over {other}: the measures differ" if unlike else "",
            )
    return table


def in_main_measure(rows: Iterable[Row]) -> list[Row]:
    """Each limit state's first row, since those of ``intensity.also`` come after it."""
    first: dict[tuple[object, ...], Row] = {}
    for row in rows:
        first.setdefault((row["case"], row["method"], row["limit_state"], row.get("level")), row)
    return list(first.values())


def spell_measure(row: Row) -> str:
    """The measure in a row of ``intensity`` or ``fragility``, as ``sa(0.5 s)``."""
    parts = [f"{row['period']:.3g} s"] if row.get("period") else []
    if row.get("damping") not in (None, 0.05):
        parts.append(f"{100 * row['damping']:g}%")
    return row["measure"] + f"({', '.join(parts)})" * bool(parts)
