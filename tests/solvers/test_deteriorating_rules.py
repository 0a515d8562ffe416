"""What holds of the pinching and deteriorating rules on any path, and where OpenSees is left."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.rule import Hysteresis, Setting
from tests.solvers.test_spring_rules import drive

IMK = {"yield_force": 1, "capping_ratio": 1.2, "precapping": 3, "postcapping": 12}
PINCHING = {"reload_displacement": 0.5, "reload_force": 0.25, "unload_force": 0.05}


def made(rule, **keys):
    block = TypeAdapter(Hysteresis).validate_python({"type": rule, **keys})
    return block.spring(Setting(Inputs(1), np.ones((1, 1))))


def between(low, high):
    return st.integers(0, 997).map(lambda n: low + (high - low) * n / 997)


def block(rule, **keys):
    fields = {k: v if isinstance(v, st.SearchStrategy) else st.just(v) for k, v in keys.items()}
    return st.fixed_dictionaries({"type": st.just(rule), **fields})


backbones = st.tuples(between(2, 5), between(1, 1.4), between(6, 14), between(0.2, 1)).map(
    lambda x: [[1, 1], [x[0], x[1]], [x[2], x[1] * x[3]]]
)
share, index = (
    between(0.1, 0.9),
    st.tuples(*[between(0, 0.3)] * 2, *[between(0, 1.5)] * 2, st.just(0.6)),
)
imk = IMK | {"residual": between(0, 0.5), "deterioration": between(150, 900)}
simple = st.one_of(
    block("multilinear", backbone=backbones.map(lambda b: [*b[:2], [20, b[1][1]]])),
    block(
        "hysteretic",
        backbone=backbones,
        negative=backbones,
        pinch_displacement=share,
        pinch_force=share,
        unloading_exponent=between(0, 0.3),
        deterioration=st.fixed_dictionaries({"energy": between(0, 0.1)}),
    ),
    block(
        "pinching4",
        backbone=backbones,
        negative=backbones,
        reload_displacement=between(0.1, 0.6),
        reload_force=between(0.25, 0.9),
        unload_force=between(-0.1, 0.1),
        deterioration=st.fixed_dictionaries({"reloading": index, "strength": index}),
    ),
    block("imk_bilinear", **imk),
    block("imk_peak_oriented", **imk),
    block("imk_pinching", pinch_force=share, pinch_displacement=share, **imk),
    block("self_centring", yield_force=1, hardening=between(0, 0.3), dissipation=between(0, 1)),
    block("menegotto_pinto", yield_force=1, hardening=between(0, 0.1), r0=between(5, 25)),
)
parts = st.lists(
    simple.map(lambda rule: {"stiffness": 1, "hysteresis": rule}), min_size=2, max_size=3
)
rules = st.one_of(simple, block("parallel", springs=parts))
paths = st.lists(between(-9.01, 9), min_size=1, max_size=10)


@pytest.mark.parametrize("seed", range(3))
@given(rules, paths, st.data())
def test_no_cycle_from_rest_creates_energy(seed, keys, path, data):
    path = [*path, *data.draw(st.lists(between(-3, 3.01), max_size=seed)), 0]
    assert drive(made(keys["type"], **keys), path, steps=200)[1] > -1e-3


@pytest.mark.parametrize("steps", [3, 17, 100])
@given(rules, paths)
def test_no_loop_depends_on_its_steps(steps, keys, path):
    spring = made(keys["type"], **keys)
    assert drive(spring, path, steps)[0] == pytest.approx(drive(spring, path)[0], abs=1e-7)


@given(parts, paths)
def test_parallel_is_the_sum_of_its_springs(springs, path):
    each = [drive(made(s["hysteresis"]["type"], **s["hysteresis"]), path, 3)[0] for s in springs]
    found, _ = drive(made("parallel", springs=springs), path, 3)
    assert found == pytest.approx(sum(each), abs=1e-7)


def test_pinching4_keeps_a_level_segment():
    spring = made("pinching4", backbone=[[1, 1], [3, 1], [5, 0.5]], **PINCHING)
    assert drive(spring, [1.01, 3, 4, 9])[0] == pytest.approx([1, 1, 0.75, 0.5])


def test_pinching4_counts_its_energy_term_before_yield():
    wear = {"unloading": [0, 0.1, 0, 0, 0.2], "strength": [0, 0.4, 0, 0, 0.9]}
    spring = made("pinching4", backbone=[[1, 1], [3, 1.2]], deterioration=wear, **PINCHING)
    assert drive(spring, [0.5, -1])[0] == pytest.approx([0.5, -0.6])


@pytest.mark.parametrize("rule", ["imk_bilinear", "imk_peak_oriented"])
def test_imk_fails_when_one_excursion_overdraws_its_energy(rule):
    spring = made(rule, deterioration={"strength": 2}, **IMK)
    assert drive(spring, [4, 3.5, 2, -3, 3])[0] == pytest.approx([1.2, 0.7, 0, 0, 0])


@pytest.mark.parametrize("rule", ["imk_bilinear", "imk_peak_oriented"])
def test_imk_fails_on_both_sides(rule):
    spring = made(rule, residual=0.5, ultimate=[5, 50], **IMK)
    assert drive(spring, [5, 5.1, -9])[0] == pytest.approx([1.1, 0, 0])


def test_imk_floor_holds_when_the_hardening_line_sinks_beneath_it():
    spring = made("imk_peak_oriented", residual=0.9, deterioration={"strength": 30}, **IMK)
    assert drive(spring, [3, -3, 3, -3, 3, -3.1, 3.1])[0][-2:] == pytest.approx([-0.9, 0.9])


def test_hysteretic_unloads_no_more_softly_than_its_secant():
    spring = made("hysteretic", backbone=[[1, 1], [3, 2]], unloading_exponent=1)
    assert drive(spring, [3, 1.5])[0] == pytest.approx([2, 1])


def test_flag_closes_on_the_elastic_line():
    spring = made("self_centring", yield_force=1, hardening=0.1, dissipation=0.5)
    found, work = drive(spring, [3, 2, 0.3, -0.2, 0], steps=1000)
    assert found == pytest.approx([1.2, 0.65, 0.3, -0.2, 0], abs=1e-12)
    assert work == pytest.approx(0.45 * 2, rel=1e-4)
