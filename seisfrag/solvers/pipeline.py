"""numba's compiler, spared the work that kernels do not need.

numba optimises every function and turns it into machine code, and then does both again in each
caller, into which it is linked. A routine is only ever called from a kernel, so here it is only
tidied. If a later numba renames these hooks, they go unused, and compiling is only slower.
"""

import gc
import logging
from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

_LOG = logging.getLogger(__name__)


class _Whole(JITCodeLibrary):
    """The code of a kernel."""

    def _optimize_functions(self, module: Any) -> None:
        # numba would set up all its passes anew for each function, even those only declared.
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager(opt=1)
                passes.run(function, builder)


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


class _SmallCode(Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.builder.function.attributes.add("optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _SmallLowering(NativeLowering):
    _name = "small_lowering"
    lowering_class = _SmallCode


class Compiler(CompilerBase):
    """For kernels and routines alike."""

    lowering = NativeLowering

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (self.lowering if step is NativeLowering else step, title)
            for step, title in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        _LOG.info("Compiling the solver for this kind of model. This happens once, and is kept.")
        kind = _Linked if self.state.flags.no_cpython_wrapper else _Whole
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        collecting = gc.isenabled()
        gc.disable()  # it would go through millions of live objects, again and again
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class SmallCompiler(Compiler):
    """Tells LLVM to favour small code."""

    lowering = _SmallLowering
