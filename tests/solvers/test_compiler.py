"""The shortened code that kernels are compiled to does what Python does."""

import sys
from typing import NamedTuple

import numba
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.pipeline import Compiler


def compiled(function):
    return numba.njit(pipeline_class=Compiler)(function)


@bundle
class Inner(NamedTuple):
    values: np.ndarray
    spare: None = None


@bundle
class Outer(NamedTuple):
    count: int
    inner: Inner
    out: np.ndarray


@compiled
def shuffle(cube, i, j, k):
    plane, row = cube[i], cube[i, j]
    cube[i, j, k] += plane[-1, k] * row[0] - cube[-1, -1, -1]
    row[-1] = len(plane) + plane.shape[1] + plane.size + i // 2
    plane[0] = k
    return cube[i, j], cube.T[k, j, i], cube[i, ::2][0, k]


@compiled
def fill(outer):
    for at in range(outer.count):
        outer.out[at] = 2 * outer.inner.values[at]
    return outer.inner.values


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(-2, 1), st.integers(-3, 2), st.integers(-5, 4))
def test_indices_and_views_are_pythons(i, j, k):
    ours, theirs = (np.arange(30.0).reshape(2, 3, 5) for _ in range(2))
    for found, wanted in zip(shuffle(ours, i, j, k), shuffle.py_func(theirs, i, j, k), strict=True):
        np.testing.assert_array_equal(found, wanted)
    np.testing.assert_array_equal(ours, theirs)


def test_a_bundle_is_typed_by_its_fields_and_holds_no_reference():
    for values in np.arange(4.0), np.arange(4, dtype=np.int32), np.arange(8.0)[::2]:
        outer = Outer(3, Inner(values), np.zeros(4))
        before = sys.getrefcount(values)
        assert fill(outer) is values
        assert outer.out.tolist() == [*(2 * values[:3]), 0]
        assert sys.getrefcount(values) == before
