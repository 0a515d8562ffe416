"""Checks on what limit states and ``derived`` name, once a study's responses are known."""

from collections.abc import Mapping

from seisfrag.analyses.analysis import Analysis
from seisfrag.base.errors import InputError, Key, suggest
from seisfrag.base.expressions import Degrees, Expression
from seisfrag.study.schema import StudyFile
from seisfrag.study.variables import Binder, Variables, check_name, in_order


def check_formulas(
    file: StudyFile,
    binder: Binder,
    variables: Variables,
    responses: Mapping[str, str],
    analysis: Analysis | None,
) -> dict[str, Expression]:
    """The ``derived`` responses, each after those that it names.

    Raises:
        InputError: one of them, or a limit state, has an unknown or ambiguous name, or treats an
            acceleration as if it were not in g.
    """
    known = dict.fromkeys([*responses, *file.derived, *variables.origins])

    def check(names: frozenset[str], key: Key) -> None:
        binder.refuse_ambiguous(names, key)
        for name in sorted(names):
            if name != "g" and name not in known:
                raise _unknown(name, list(known), analysis, file.is_shaken, key)
            if name in responses and name in variables.origins:
                cause = f"'{name}' is both a variable and a response"
                raise InputError(cause, "Rename the variable.", key=key)

    for name, formula in file.derived.items():
        check_name(name, ("derived", name))
        if name in responses or name in variables.origins:
            taken = "a response" if name in responses else "a variable"
            raise InputError(f"'{name}' is already {taken}", "Rename it.", key=("derived", name))
        check(formula.expression.names, ("derived", name))
    for name, condition in file.limit_states.items():
        check(condition.names, ("limit_states", name))
    derived = {name: file.derived[name].expression for name in in_order(file.derived, "derived")}
    _check_accelerations(file, variables, responses, derived)
    return derived


def _unknown(
    name: str, known: list[str], analysis: Analysis | None, has_records: bool, key: Key
) -> InputError:
    cause, mend = f"'{name}' is not a variable", suggest(name, known)
    if analysis:
        cause += f", nor a response of this {analysis.type} analysis"
        if analysis.type == "modal" and not has_records:
            mend += " Drifts, forces and accelerations need 'records'."
    return InputError(cause, mend, key=key)


def _check_accelerations(
    file: StudyFile,
    variables: Variables,
    responses: Mapping[str, str],
    derived: Mapping[str, Expression],
) -> None:
    """Refuse ``a / g`` and ``a >= 0.3 * g``, however indirect. ``a * g`` is a true conversion."""
    in_g = [name for name, unit in responses.items() if unit == "g"]
    if not in_g:
        return
    degrees: dict[str, Degrees] = {"g": frozenset({(0, 1)})}
    for name, formula in variables.formulas.items():
        degrees[name] = formula.expression.degrees(degrees)
    degrees |= dict.fromkeys(in_g, frozenset({(1, 0)}))

    def check(expression: Expression, key: Key) -> Degrees:
        found = expression.degrees(degrees)
        if any(of_response == -of_g != 0 for of_response, of_g in found):
            raise InputError(
                "accelerations are already in g, so the constant g would count twice here",
                "Write 0.3 for 0.3 g, and do not divide by g.",
                key=key,
            )
        return found

    for name, expression in derived.items():
        degrees[name] = check(expression, ("derived", name))
    for name, condition in file.limit_states.items():
        check(condition.demand.over(condition.capacity), ("limit_states", name))
