"""Shorter code than numba writes for what kernels do most: indexing, lengths and arithmetic.

numba copies an array to the stack for each look-up, and types each operation a second time. The
same thing said in a few instructions leaves far less to write, parse and optimise.
"""

import operator
from typing import Any

from numba import types
from numba.core import ir
from numba.core.lowering import Lower
from numba.np.arrayobj import load_item, store_item

from seisfrag.solvers.bundles import Bundle
from seisfrag.solvers.simd.packed import Packed

_MEMINFO, _PARENT, _COUNT, _ITEM_SIZE, _DATA, _SHAPE, _STRIDES = range(7)  # an array's fields
_POWERS = (operator.pow, operator.ipow)  # numba makes use of a constant exponent


def data_of(builder: Any, array: Any) -> Any:
    """Emit the address of an array's first entry."""
    return builder.extract_value(array, _DATA)


class LeanLower(Lower):
    """Leaves to numba whatever it has no shorter way to say."""

    def pre_lower(self) -> None:
        super().pre_lower()
        if "alwaysinline" in self.function.attributes:
            return
        # Nothing writes to a bundle, so its fields can stay in registers.
        bundles = [kind for kind in self.fndesc.argtypes if isinstance(kind, Bundle)]
        addresses = {str(self.context.get_value_type(kind)) for kind in bundles}
        for argument in self.call_conv.get_arguments(self.function):
            if str(argument.type) in addresses:
                argument.add_attribute("noalias")

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        if expr.op in ("getitem", "static_getitem"):
            index = expr.index if expr.op == "getitem" else expr.index_var
            if indices := self._whole_numbers(expr.value, index):
                return self._read(expr.value, indices, resty)
        elif expr.op == "getattr" and expr.attr == "shape" and self._is_plain(expr.value):
            return self.builder.extract_value(self.loadvar(expr.value.name), _SHAPE)
        elif expr.op == "call" and self._is_length(expr):
            return self.builder.extract_value(self.loadvar(expr.args[0].name), [_SHAPE, 0])
        return super().lower_expr(resty, expr)

    def lower_inst(self, inst: Any) -> None:
        if isinstance(inst, (ir.SetItem, ir.StaticSetItem)):
            index = inst.index if isinstance(inst, ir.SetItem) else inst.index_var
            indices, kind = self._whole_numbers(inst.target, index), self.typeof(inst.target.name)
            if indices and len(indices) == kind.ndim:
                address = self._address(self.loadvar(inst.target.name), kind, indices)
                value = self._cast_var(inst.value, kind.dtype)
                store_item(self.context, self.builder, kind, value, address)
                return
        super().lower_inst(inst)

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        signature = self.fndesc.calltypes[expr]
        if op in _POWERS or not all(isinstance(k, (types.Number, Packed)) for k in signature.args):
            return super().lower_binop(resty, expr, op)
        operands = map(self._cast_var, (expr.lhs, expr.rhs), signature.args)
        function = self.context.typing_context.resolve_value_type(expr.fn)
        result = self.context.get_function(function, signature)(self.builder, tuple(operands))
        return self.context.cast(self.builder, result, signature.return_type, resty)

    def _is_plain(self, variable: Any) -> bool:
        kind = self.typeof(variable.name)
        return isinstance(kind, types.Array) and kind.layout == "C" and kind.ndim > 0

    def _is_length(self, call: Any) -> bool:
        function = getattr(self.typeof(call.func.name), "typing_key", None)
        return function is len and self._is_plain(call.args[0])

    def _whole_numbers(self, array: Any, index: Any) -> list[tuple[Any, Any]]:
        """The value and type of each index into a contiguous array, if all are integers."""
        if index is None or not self._is_plain(array) or self.context.enable_boundscheck:
            return []
        kind, value = self.typeof(index.name), self.loadvar(index.name)
        if isinstance(kind, types.Integer):
            return [(value, kind)]
        if isinstance(kind, types.BaseTuple) and all(isinstance(k, types.Integer) for k in kind):
            return [(self.builder.extract_value(value, n), k) for n, k in enumerate(kind)]
        return []

    def _address(self, array: Any, kind: Any, indices: list[tuple[Any, Any]]) -> Any:
        builder, offset = self.builder, None
        for axis in range(kind.ndim):
            extent = builder.extract_value(array, [_SHAPE, axis])
            offset = offset and builder.mul(offset, extent)
            if axis < len(indices):
                value, own = indices[axis]
                index = self.context.cast(builder, value, own, types.intp)
                if own.signed and getattr(own, "literal_value", -1) < 0:
                    from_end = builder.icmp_signed("<", index, index.type(0))
                    index = builder.select(from_end, builder.add(index, extent), index)
                offset = builder.add(offset, index) if offset else index
        return builder.gep(data_of(builder, array), [offset], inbounds=True)

    def _read(self, variable: Any, indices: list[tuple[Any, Any]], resty: Any) -> Any:
        builder, array, kind = self.builder, self.loadvar(variable.name), self.typeof(variable.name)
        address, depth = self._address(array, kind, indices), len(indices)
        if depth == kind.ndim:
            item = load_item(self.context, builder, kind, address)
            return self.context.cast(builder, item, kind.dtype, resty)
        part = kind.copy(ndim=kind.ndim - depth)
        view, count = self.context.get_value_type(part)(None), None
        for field in (_MEMINFO, _PARENT, _ITEM_SIZE) if self.context.enable_nrt else (_ITEM_SIZE,):
            view = builder.insert_value(view, builder.extract_value(array, field), field)
        for axis in range(part.ndim):
            extent, stride = (
                builder.extract_value(array, [field, depth + axis]) for field in (_SHAPE, _STRIDES)
            )
            view = builder.insert_value(view, extent, [_SHAPE, axis])
            view = builder.insert_value(view, stride, [_STRIDES, axis])
            count = builder.mul(count, extent) if count else extent
        view = builder.insert_value(builder.insert_value(view, count, _COUNT), address, _DATA)
        self.incref(part, view)
        return self.context.cast(builder, view, part, resty)
