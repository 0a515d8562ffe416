"""numba's compiler, spared the work that kernels do not need.

numba optimises every function and turns it into machine code, and then does both again in each
caller, into which it is linked. A routine is only ever called from a kernel, so here it is only
tidied. These hooks are not public, so the versions of numba that are allowed are bounded.
"""

import gc
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import binding
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import IRLegalization, NativeLowering, NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

from seisfrag.solvers.lowering import LeanLower

_LOG = logging.getLogger(__name__)
# Kernels have no closures, and no expressions in whole arrays that would gain by being fused.
_NEEDLESS = (InlineClosureLikes, NopythonRewrites)
_SIGNATURES: dict[Any, Any] = {}


class _Whole(JITCodeLibrary):
    """The code of a kernel."""

    def _optimize_functions(self, module: Any) -> None:
        # numba would set up all its passes anew for each function, even those only declared.
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager(opt=1)
                passes.run(function, builder)


class _Bare(_Whole):
    """That of a kernel that counts no references, and so needs no first round to prune them."""

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Linked(_Whole):
    """Code that runs only where it is linked in."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # All that numba then looks up in the machine code is the slot for its environment.
        whole = self._final_module
        slots = [str(slot) for slot in whole.global_variables if "NumbaEnv" in slot.name]
        self._final_module = binding.parse_assembly("\n".join(slots))
        super()._finalize_final_module()
        self._final_module = whole


class _SmallCode(LeanLower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.builder.function.attributes.add("optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _LeanLowering(NativeLowering):
    _name = "lean_lowering"
    lowering_class = LeanLower


@register_pass(mutates_CFG=True, analysis_only=False)
class _SmallLowering(NativeLowering):
    _name = "small_lowering"
    lowering_class = _SmallCode


class Compiler(CompilerBase):
    """For kernels and routines alike."""

    lowering: Any = _LeanLowering

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        # Legalising marks where each variable dies, which matters only if references are counted.
        needless = _NEEDLESS if self.state.flags.nrt else (*_NEEDLESS, IRLegalization)
        pipeline.passes = [
            (self.lowering if step is NativeLowering else step, title)
            for step, title in pipeline.passes
            if step not in needless
        ]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        _LOG.info("Compiling the solver for this kind of model. This happens once, and is kept.")
        flags = self.state.flags
        kind = _Linked if flags.no_cpython_wrapper else _Whole if flags.nrt else _Bare
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with _uncollected(), _remembering(self.state.typingctx):
            return super().compile_extra(function)


class SmallCompiler(Compiler):
    """Tells LLVM to favour small code."""

    lowering = _SmallLowering


@contextmanager
def _uncollected() -> Iterator[None]:
    """The garbage collector would go through millions of live objects, again and again."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@contextmanager
def _remembering(typing: Any) -> Iterator[None]:
    """Type each operation once. numba tries all its meanings, at every use and on every pass."""
    resolve = typing.resolve_function_type

    def recall(function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or type(function) is not types.Function:
            return resolve(function, arguments, keywords)
        if (key := (function, *arguments)) not in _SIGNATURES:
            _SIGNATURES[key] = resolve(function, arguments, keywords)
        return _SIGNATURES[key]

    typing.resolve_function_type = recall
    try:
        yield
    finally:
        typing.resolve_function_type = resolve
