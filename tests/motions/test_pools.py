"""Flatfiles, the limits on their rows, and the search for a set."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisfrag.base.errors import InputError
from seisfrag.motions.pools.flatfiles import read_flatfile
from seisfrag.motions.pools.matching import cheapest, first_free, match
from seisfrag.motions.pools.screening import Limits, Screening
from seisfrag.motions.scenarios.correlation import baker_jayaram_2008
from tests.support import ROOT

SAMPLES = ROOT / "tests" / "motions" / "flatfiles"


def flatfile(name, old="", new="", combine="rotd50"):
    text = (SAMPLES / name).read_text()
    assert old in text
    return read_flatfile(text.replace(old, new).encode(), name, combine)


@pytest.mark.parametrize(
    ("name", "first", "file"),
    [
        ("plain.csv", "007", "007.*"),
        ("nga_west2.csv", "7", "RSN7_BENCH.A_A-ONE000.AT2"),
        ("esm.csv", "XX-1.NW.ONE.00.HN", "NW.ONE.*HNE.*XX-1*"),
    ],
)
def test_each_kind_of_flatfile_gives_the_same_three_records(name, first, file):
    pool = flatfile(name)
    assert (pool.names[0], pool.files(0)[0]) == (first, file)
    events = pool.events
    assert events.event[0] == events.event[1] != events.event[2]
    np.testing.assert_array_equal(
        [events.magnitude, events.distance, events.vs30, pool.lowest_frequency],
        [[6.5, 6.5, 7.1], [12, 40, np.nan], [350, 760, 400], [0.125, 0.625, 0.25]],
    )
    # Halfway in ln T from 0.1 to 0.4 s, and a gap only where it is needed.
    expected = [[0.2, 0.6, 0.9, 0.1], [0.1, 0.2, 0.1, 0.05], [0.3, 0.5, 0.5, np.nan]]
    np.testing.assert_allclose(pool.spectra(np.array([0, 0.2, 0.4, 2])), expected, rtol=1e-6)


def test_the_esm_has_the_spectrum_of_each_way_to_combine():
    found = [
        flatfile("esm.csv", combine=combine).spectra(np.array([0.4]))[0, 0]
        for combine in ("first", "geometric_mean")
    ]
    assert found == pytest.approx([1, 0.5])


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("nga_west2.csv", {"old": ",5,50", "new": ",0.5,50"}, r"at 0\.5% damping"),
        ("nga_west2.csv", {"combine": "rotd100"}, "holds RotD50 spectra, not rotd100"),
        ("nga_west2.csv", {"combine": "geometric_mean"}, "holds RotD50 spectra"),
        ("esm.csv", {"combine": "rotd100"}, "has no spectra"),
        ("plain.csv", {"old": "SA(2.0)", "new": "SA(1.0)"}, "run from 0.01 to 1 s, .* period 2 s"),
        ("plain.csv", {"old": ",0.9,", "new": ",883,"}, "line 2: 883 g in 'SA.0.4.'"),
        ("plain.csv", {"old": "distance", "new": "distance (m)"}, "distance is in 'm'"),
        ("plain.csv", {"old": "SA(0.1)", "new": "SA(0.40)"}, "two columns for the period 0.4"),
    ],
)
def test_a_wrong_flatfile_is_refused_with_its_cause(name, changes, cause):
    with pytest.raises(InputError, match=cause):
        flatfile(name, **changes).spectra(np.array([0.2, 2]))


def test_limits_include_their_ends_and_say_what_they_removed():
    pool, scales = flatfile("plain.csv"), np.array([1, 0.2, 2])
    assert Screening(pool, Limits((6.5, 7.1), vs30=(350, 400)), scales, 4).rows.tolist() == [0, 2]
    assert Screening(pool, Limits(max_scale=2), scales, 1).rows.tolist() == [0, 2]
    with pytest.raises(InputError, match=r"only 1 .* 1 with no distance, 1 not usable up to 2 s"):
        Screening(pool, Limits(distance=(0, 50)), scales, 2).require(2)
    with pytest.raises(InputError, match=r"only 2 .* 1 per event"):
        Screening(pool, Limits(per_event=1), scales, 1).require(3)


PERIODS = np.geomspace(0.2, 3, 8)
COVARIANCE = 0.25 * baker_jayaram_2008(PERIODS, PERIODS)


def error(offsets):
    return np.mean(offsets.mean(axis=0) ** 2 + 2 * (offsets.std(axis=0) - 0.5) ** 2)


@given(st.integers(0, 1000), st.integers(1, 3), st.integers(1, 5))
def test_the_search_finds_the_best_of_all_sets_in_a_small_pool(seed, per_event, count):
    offsets = np.random.default_rng(seed).multivariate_normal(0.1 * PERIODS, 2 * COVARIANCE, 11)
    event = np.arange(11) % 5
    members = match(offsets, COVARIANCE, count, event, per_event, seed)
    allowed = [
        list(each)
        for each in combinations(range(11), count)
        if np.bincount(event[list(each)]).max() <= per_event
    ]
    assert sorted(members) in allowed
    assert error(offsets[members]) == pytest.approx(min(error(offsets[a]) for a in allowed), 1e-4)


def test_a_row_of_means_is_no_record_to_select():
    with pytest.raises(InputError, match="sums up the others"):
        read_flatfile(b"record,PGA,SA(1.0)\na,0.2,0.1\nb,0.4,0.3\nMean,0.3,0.2\n", "pool.csv")


def test_identifiers_saved_as_decimals_name_the_same_files():
    saved = flatfile("nga_west2.csv", "\n7,1,", "\n7.0,1.0,")
    assert saved.files(0) == flatfile("nga_west2.csv").files(0)
    assert saved.events.event[0] == saved.events.event[1]


def test_an_event_is_one_however_its_name_is_typed():
    names = ["Düzce 1999", "DU\u0308ZCE\xa01999", "Kobe"]
    rows = "".join(f"r{row},{name},0.2,0.1\n" for row, name in enumerate(names))
    pool = read_flatfile(f"record,event,PGA,SA(1.0)\n{rows}".encode(), "pool.csv")
    assert Screening(pool, Limits(per_event=1), np.ones(3), 1.0).room == 2


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3)), min_size=1), st.integers(1, 3))
def test_sorting_picks_as_a_greedy_search_does(candidates, per_event):
    costs, event = np.array(candidates).T
    picked = cheapest(costs, event, per_event)
    assert len(picked) == np.minimum(np.bincount(event), per_event).sum()
    assert picked.tolist() == first_free([costs] * len(picked), event, per_event).tolist()
