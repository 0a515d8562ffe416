"""Several numbers that kernels compute with as if they were one.

A packed number is an LLVM vector. ``+ - * /``, comparisons, ``abs``, ``min``, ``max`` and
``math.sqrt`` act on all its entries, and a float beside it stands for all of them. Vector code thus
does not hang on the compiler proving a loop safe, state stays in registers, and LLVM splits the
vector to suit any processor. `lanes` packs a number of each of several runs, and `vectors` a piece
of a row of one run.

``min`` and ``max`` give their second argument if either is NaN. `choose` and `some` take plain
numbers too, so that one formula serves both.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

INDEX = ir.IntType(32)


class Packed(types.Type):
    """Numba's type of packed numbers, or of the masks that comparing them gives."""

    def __init__(self, width: int, is_mask: bool = False) -> None:
        self.width, self.is_mask = width, is_mask
        super().__init__(f"{'Mask' if is_mask else 'Packed'}{width}")

    @property
    def machine(self) -> Any:
        """LLVM's type."""
        return ir.VectorType(ir.IntType(1) if self.is_mask else ir.DoubleType(), self.width)


@register_model(Packed)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Packed) -> None:
        super().__init__(manager, kind, kind.machine)


def widen(context: Any, builder: Any, value: Any, kind: Any, width: int) -> Any:
    """Emit ``value`` as a vector, which it may be already."""
    # Otherwise LLVM spills vectors to a stack aligned to 16 bytes, across cache lines.
    builder.function.attributes.alignstack = 64
    builder.function.attributes.add("nounwind")  # true of all kernels; alignment alone is dropped
    if isinstance(kind, Packed):
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(Packed(width).machine(ir.Undefined), number, INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INDEX, width)(None))


def spreader(packed: Packed) -> Any:
    """The function that gives a number to every entry."""

    def spread(typing: Any, number: Any) -> Any:
        return packed(number), lambda context, builder, _, got: widen(
            context, builder, got[0], number, packed.width
        )

    return intrinsic(spread)


def _define(
    function: Any, emit: Callable[..., Any], count: int, masks: bool = False, tests: bool = False
) -> None:
    """Teach numba ``function`` of ``count`` packed numbers, or ``masks``. It ``tests`` them."""
    mixed = count == 2 and not masks

    def fits(*kinds: Any) -> Packed | None:
        first, *rest = [k for k in kinds if not (mixed and isinstance(k, types.Number))] or [None]
        if isinstance(first, Packed) and first.is_mask == masks and rest in ([], [first]):
            return Packed(first.width, masks or tests)
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs, width = zip(values, signature.args, strict=True), signature.return_type.width
        return emit(builder, *(widen(context, builder, *pair, width) for pair in pairs))

    typer = (lambda a: fits(a)) if count == 1 else (lambda a, b: fits(a, b))
    type_callable(function)(lambda context: typer)
    lower_builtin(function, *[Packed] * count)(lower)
    if mixed:
        lower_builtin(function, Packed, types.Number)(lower)
        lower_builtin(function, types.Number, Packed)(lower)


def instruction(name: str) -> Callable[..., Any]:
    """What emits an arithmetic instruction."""
    return lambda builder, *values: getattr(builder, name)(*values, flags=("contract",))


def extreme(sign: str) -> Callable[..., Any]:
    """What emits the greater of two vectors, for ``>``, or the lesser."""
    return lambda builder, a, b: _select(builder, builder.fcmp_ordered(sign, a, b), a, b)


def _select(builder: Any, *operands: Any) -> Any:
    # Without the fence, a number that is kept in memory is updated by a slow masked store.
    return _library("arithmetic.fence")(builder, builder.select(*operands))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _library(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind, title = (
            ir.FunctionType(value.type, [value.type]),
            f"llvm.{name}.v{value.type.count}f64",
        )
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, title), [value])

    return emit


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), instruction(_code), 2)
    _define(getattr(operator, f"i{_name}"), instruction(_code), 2)
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), _comparison(_code), 2, tests=True)
_define(max, extreme(">"), 2)
_define(min, extreme("<"), 2)
_define(operator.neg, instruction("fneg"), 1)
_define(abs, _library("fabs"), 1)
_define(math.sqrt, _library("sqrt"), 1)
_define(operator.and_, lambda builder, a, b: builder.and_(a, b), 2, masks=True)
_define(operator.or_, lambda builder, a, b: builder.or_(a, b), 2, masks=True)
_define(operator.invert, lambda builder, a: builder.not_(a), 1, masks=True)


@intrinsic
def choose(typing: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """``chosen if condition else otherwise``, entry by entry."""
    kinds = (chosen, otherwise)
    width = next((kind.width for kind in (condition, *kinds) if isinstance(kind, Packed)), 0)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        options = [
            widen(context, builder, value, kind, width)
            if width
            else context.cast(builder, value, kind, types.float64)
            for value, kind in zip(values[1:], kinds, strict=True)
        ]
        return (
            _select(builder, values[0], *options) if width else builder.select(values[0], *options)
        )

    return (Packed(width) if width else types.float64)(condition, *kinds), emit


@intrinsic
def some(typing: Any, condition: Any) -> Any:
    """Whether ``condition`` holds in any entry."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not isinstance(condition, Packed):
            return values[0]
        bits = builder.bitcast(values[0], ir.IntType(condition.width))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(condition), emit


if config.DISABLE_JIT:  # rules then run as plain Python, on one number at a time
    choose = lambda condition, chosen, otherwise: chosen if condition else otherwise  # noqa: E731
    some = bool
