"""What a hysteresis rule is: one function over its own parameters and memory, of any length.

The first parameter is the initial stiffness, and memory starts as zeros.

A **straight** rule is a state machine over straight branches::

    branch(parameters, memory, deformation, force, direction) -> Branch

It is told where the spring is and which way (1 or -1) it is about to move. It brings its memory up
to date, and says what lies ahead. Solvers then stay on that branch, and ask again at its ends, or
on a reversal if it is one-way. They pass an end's deformation exactly as the rule gave it, and may
also ask in the middle of a branch.

A **curved** rule is asked at every step, for many runs at once::

    trial(parameters, memory, updated, deformation) -> force, tangent

It leaves ``memory`` alone and fills ``updated``, which replaces it if the step is accepted. It is
written with `choose` in place of ``if``, and so serves lanes and plain numbers alike.

Solvers call rules by address. So no solver names a rule, and a study compiles only those it uses.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numba import config, types
from numba.extending import intrinsic
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import bare_kernel, routine
from seisfrag.solvers.simd.lanes import LANES

Pair = tuple[ArrayLike, ArrayLike]  # of parameters: the positive side's, then the negative's
ONE_WAY = math.nan  # in place of `Branch.back`: any reversal leaves the branch


class Branch(NamedTuple):
    """A straight piece of a loop. Its ends are deformations, and may be infinite."""

    force: float  # where it starts; other than the force given only if the spring snaps
    slope: float
    end: float  # ahead
    back: float  # behind, for a branch that can be retraced; otherwise `ONE_WAY`


@routine
def mirrored(direction: float, force: float, slope: float, end: float, back: float) -> Branch:
    """The branch of a rule that was worked with its signs turned so as to move forward."""
    return Branch(direction * force, slope, direction * end, direction * back)


@routine
def side_of(direction: float) -> int:
    """0 for the positive side and 1 for the negative, as pairs of parameters are ordered."""
    return 0 if direction > 0 else 1


_ROW, _LANE_ROW, _NUMBER = types.float64[::1], types.Array(LANES, 1, "C"), types.float64
_STRAIGHT = types.NamedUniTuple(_NUMBER, 4, Branch)(_ROW, _ROW, _NUMBER, _NUMBER, _NUMBER)
_CURVED = types.UniTuple(LANES, 2)(_LANE_ROW, _LANE_ROW, _LANE_ROW, LANES)


@dataclass(frozen=True)
class Rule:
    """A rule's function, and how many numbers it remembers."""

    function: Any
    curved: bool
    memory: int

    @property
    def address(self) -> int:
        """Of its machine code in this process, for `call_straight` or `call_curved`."""
        return _address(self.function, self.curved)


def straight(memory: int) -> Callable[[Any], Rule]:
    """Makes a rule of a ``branch`` function."""
    return lambda function: Rule(bare_kernel(function), False, memory)


def curved(memory: int) -> Callable[[Any], Rule]:
    """Makes a rule of a ``trial`` function."""
    return lambda function: Rule(bare_kernel(function), True, memory)


@dataclass(frozen=True, eq=False)
class Spring:
    """Some samples of one or more like springs. Numbers broadcast to (samples, springs)."""

    rule: Rule
    parameters: tuple[ArrayLike, ...]
    yield_deformations: Pair  # magnitudes
    plain_hardening: ArrayLike | None = None  # the second slope, if it is only evenly bilinear
    unloads_softly: bool = False  # whether its stored energy is counted on its own unloading slope
    asymptote: "Spring | None" = None  # of a curved rule: a straight one with its far backbone

    def values(self, samples: int) -> Floats:
        """(samples, springs, parameters)."""
        *columns, _ = np.broadcast_arrays(*self.parameters, np.empty((samples, 1)))
        return np.stack(columns, axis=-1, dtype=float)


_UNCOMPILED: list[Any] = [None]  # with the compiler off, an address is a place in this list


@functools.cache
def _address(function: Any, is_curved: bool) -> int:
    if config.DISABLE_JIT:
        _UNCOMPILED.append(function)
        return len(_UNCOMPILED) - 1
    wanted = _CURVED if is_curved else _STRAIGHT
    function.compile(wanted.args)
    compiled = function.overloads[wanted.args]
    if compiled.signature.return_type != wanted.return_type:
        raise TypeError(f"{function.py_func.__module__} must return {wanted.return_type}")
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _caller(wanted: Any) -> Any:
    """A function of an address and a tuple of arguments."""
    if config.DISABLE_JIT:
        return lambda address, arguments: _UNCOMPILED[address](*arguments)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(wanted.return_type, wanted.args)
        function = builder.inttoptr(values[0], kind.as_pointer())
        arguments = [builder.extract_value(values[1], n) for n in range(len(wanted.args))]
        return context.call_conv.call_function(
            builder, function, wanted.return_type, wanted.args, arguments
        )[1]

    def call(typing: Any, address: Any, arguments: Any) -> Any:
        return wanted.return_type(types.int64, types.Tuple(wanted.args)), emit

    return intrinsic(call)


call_straight, call_curved = _caller(_STRAIGHT), _caller(_CURVED)
