"""How the hinge kernels and their parts are compiled.

Their loops are short, and already vectorised by hand. Told to favour small code, LLVM leaves them
as written, which halves the time to compile and runs no slower.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from seisfrag.solvers import jit
from seisfrag.solvers.pipeline import SmallCompiler

_Function = TypeVar("_Function", bound=Callable[..., Any])


def small_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, so that no time goes on counting references."""
    return jit.kernel(function, pipeline_class=SmallCompiler, _nrt=False)


def routine(function: _Function) -> _Function:
    """A part of such a kernel."""
    return jit.routine(function, pipeline_class=SmallCompiler)
