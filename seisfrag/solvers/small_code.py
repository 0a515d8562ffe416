"""How the kernels of hinges and of modes are compiled, and their parts.

Their loops are short, and already vectorised by hand. Told to favour small code, LLVM leaves them
as written, which halves the time to compile and runs no slower.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from seisfrag.solvers import jit
from seisfrag.solvers.pipeline import SmallCompiler

_Function = TypeVar("_Function", bound=Callable[..., Any])


def small_kernel(function: _Function) -> _Function:
    """As `jit.bare_kernel`."""
    return jit.bare_kernel(function, pipeline_class=SmallCompiler)


def routine(function: _Function) -> _Function:
    """A part of such a kernel."""
    return jit.routine(function, pipeline_class=SmallCompiler)
