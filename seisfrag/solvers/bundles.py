"""Named tuples of arrays that compiled code passes by address.

numba would pass each array of a tuple as seven or more numbers, in every call. For the state of a
solver that is hundreds of them, which took a third of the time to compile.
"""

import zlib
from typing import Any, TypeVar

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_Tuple = TypeVar("_Tuple", bound=type)


class Bundle(types.Type):
    """The address of a tuple's fields."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields, self._title = fields, name
        super().__init__(f"{name}({', '.join(map(str, fields.values()))})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"{self._title}_{zlib.crc32(self.name.encode()):08x}", ()


def bundle(kind: _Tuple) -> _Tuple:
    """Marks a `NamedTuple` that Python makes, and whose fields kernels read by name."""

    @typeof_impl.register(kind)
    def _(value: Any, context: Any) -> Bundle:
        return Bundle(kind.__name__, {name: typeof(v) for name, v in value._asdict().items()})

    return kind


@register_model(Bundle)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Bundle) -> None:
        held = [(field, manager[field].get_value_type()) for field in kind.fields.values()]
        layout = [own.pointee if isinstance(field, Bundle) else own for field, own in held]
        super().__init__(manager, kind, ir.LiteralStructType(layout).as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Bundle

    def generic_resolve(self, kind: Bundle, name: str) -> Any:
        return kind.fields.get(name)


@lower_getattr_generic(Bundle)
def _field(context: Any, builder: Any, kind: Bundle, address: Any, name: str) -> Any:
    place = cgutils.gep_inbounds(builder, address, 0, list(kind.fields).index(name))
    return place if isinstance(kind.fields[name], Bundle) else builder.load(place)


@unbox(Bundle)
def _unbox(kind: Bundle, given: Any, c: Any) -> NativeValue:
    """Lay the fields out on the stack. The caller's tuple keeps them alive, so none is counted."""
    python = c.context.subtarget(enable_nrt=False).get_python_api(c.builder)
    address = cgutils.alloca_once(c.builder, c.context.get_value_type(kind).pointee)
    failed = cgutils.false_bit
    for at, field in enumerate(kind.fields.values()):
        native = python.to_native_value(field, python.tuple_getitem(given, at))
        value = c.builder.load(native.value) if isinstance(field, Bundle) else native.value
        c.builder.store(value, cgutils.gep_inbounds(c.builder, address, 0, at))
        failed = c.builder.or_(failed, native.is_error)
    return NativeValue(address, is_error=failed)
