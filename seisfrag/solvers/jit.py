"""How every kernel is compiled."""

import functools
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from seisfrag.solvers.kernel_cache import keep_on_disk
from seisfrag.solvers.pipeline import Compiler

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Fusing multiply and add is the only liberty taken. Reassociation would let a run's last digits
# depend on the lane it falls in, and the no-NaN flags would hide a diverging run.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    "pipeline_class": Compiler,
}
_IMPORT = re.compile(
    r"^from (seisfrag\.(?:solvers|base\.runs)[\w.]*) import (\([^)]*|.*)", re.MULTILINE
)


def kernel(function: _Function, **options: Any) -> _Function:
    """Compile on first use, keep the result on disk, and run without the interpreter lock.

    Args:
        options: numba's, beyond those that all kernels share.
    """
    # numba sees a change only in the kernel's own file, and would go on using code compiled from an
    # older helper. The cache file is named after the function, so its name gets all their sources.
    function.__qualname__ += f"_{_checksum(function.__module__):08x}"
    return keep_on_disk(numba.njit(**_OPTIONS | options)(function))


def bare_kernel(function: _Function, **options: Any) -> _Function:
    """A kernel that allocates nothing, so that no time goes on counting references."""
    return kernel(function, _nrt=False, **options)


def routine(function: _Function, **options: Any) -> _Function:
    """A large part of a kernel, which allocates nothing and is called only from compiled code.

    It is typed once and then inlined by LLVM, which compiles far sooner than `inlined` does. It
    counts no references to arrays: that is atomic, and would cost a tenth of each step.
    """
    bare = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return numba.njit(**_OPTIONS | bare | options)(function)


def shared(function: _Function) -> _Function:
    """As `routine`, for a part that is seldom reached or used in many places: it stays a call."""
    return routine(function, forceinline=False)


def inlined(function: _Function) -> _Function:
    """Scalar physics that is compiled into the kernels that call it, so their loops vectorise."""
    return numba.njit(inline="always", **_OPTIONS)(function)


@functools.cache
def _checksum(module: str) -> int:
    """Of a module's source, and that of every solver it imports, however indirectly."""
    checksum, seen, waiting = 0, {module}, [module]
    while waiting:
        source, imported = _read(waiting.pop())
        checksum ^= source
        waiting += imported - seen
        seen |= imported
    return checksum


@functools.cache
def _read(module: str) -> tuple[int, frozenset[str]]:
    path = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_text("utf-8") if path.is_file() else ""
    imported = set()
    for package, names in _IMPORT.findall(source):
        imported |= {package, *(f"{package}.{name}" for name in re.findall(r"\b[a-z]\w*", names))}
    return zlib.crc32(source.encode()), frozenset(imported)
