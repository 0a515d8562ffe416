"""How the hinge kernels and their parts are compiled.

Their loops are short, and already vectorised by hand. Told to favour small code, LLVM leaves them
as written, which halves the time to compile and runs no slower.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

from seisfrag.solvers import jit

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _SmallCode(Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.builder.function.attributes.add("optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _SmallLowering(NativeLowering):
    _name = "small_lowering"
    lowering_class = _SmallCode


class _Compiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_SmallLowering if step is NativeLowering else step, title)
            for step, title in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


def small_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, so that no time goes on counting references."""
    return jit.kernel(function, pipeline_class=_Compiler, _nrt=False)


def routine(function: _Function) -> _Function:
    """A part of such a kernel."""
    return jit.routine(function, pipeline_class=_Compiler)
