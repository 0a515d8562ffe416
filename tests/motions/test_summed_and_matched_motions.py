import numpy as np
import pytest
from scipy import stats

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.motions.measures import running_integral
from seisfrag.motions.motion import Request
from seisfrag.motions.processes.summation import Summation, corner_frequency
from seisfrag.motions.spectra import pseudo_acceleration
from tests.rvt_cases import PROCESSES, SEED_FILE
from tests.support import run_study

G = 9.80665
LAKE = PROCESSES["G"]
ONE = Inputs(1)
MATCHED = {
    "synthetic": "spectrum_compatible",
    "target": {"type": "ec8", "spectrum": 1, "ground": "D", "ag": 0.3},
    "duration": 20,
}


def study(process, **more):
    return {"structure": {"type": "sdof", "period": 1}, "records": [process], **more}


def setting(process, **more):
    return seisfrag.load(study(process, **more)).cases[0].problem.setting


def test_the_shipped_seed_is_the_reference_one():
    seed = np.loadtxt(SEED_FILE, delimiter=",", skiprows=2)[:, 1]
    assert seed[[1500, 2500]] == pytest.approx([0.285537, 0.176427], abs=1e-6)
    assert np.pi / (2 * 9.81) * 0.02 * seed @ seed == pytest.approx(0.13906, rel=1e-4)


def test_the_source_gives_the_reference_corners_copies_and_delays():
    corners = corner_frequency(np.array([2.5e19, 1.5e21]), 15e6, 3500) / (2 * np.pi)
    assert corners == pytest.approx([0.14465, 0.036949], rel=1e-4)
    (motion,) = setting(LAKE).motions
    (summation,) = motion.process.summations(ONE, motion.magnitudes(ONE))
    assert (summation.copies, summation.moment_ratio) == (235, pytest.approx(60))
    later = summation.later_than(np.array([0, 1, 5, 10.0]))
    assert later == pytest.approx([0.5, 0.37796, 0.14686, 0.04596], abs=1e-5)


@pytest.mark.parametrize("copies", [235, 100_000])
def test_the_expected_spectral_ratio_is_the_omega_squared_one(copies):
    summation = Summation(60.0, copies, 1.0)
    masses = summation.masses(0.005, 10**6)
    counts = summation.draw_counts(masses, np.arange(1000))
    omega = np.array([0, 0.5, 2, 8])
    waves = np.exp(1j * np.outer(0.005 * np.arange(len(masses)), omega))
    ratio = np.sqrt((np.abs(summation.factor * counts @ waves) ** 2).mean(axis=0))
    assert ratio == pytest.approx(60 * (1 + omega**2 / np.sqrt(copies)) / (1 + omega**2), rel=0.04)


def test_the_expected_arias_intensity_of_a_sum_is_the_reference_and_the_ensembles_mean():
    (motion,) = setting(LAKE).motions
    assert motion.expected_arias(ONE) == pytest.approx(2.5285 * 9.81 / G, rel=5e-4)
    own = np.pi / 2 * G * 0.02 * (motion.generate(Inputs(1000), np.arange(1000)) ** 2).sum(axis=0)
    assert own.mean() == pytest.approx(2.5285, abs=3 * stats.sem(own))
    assert own.std() / own.mean() == pytest.approx(0.62, abs=0.07)


def test_each_magnitude_has_its_own_motion_whatever_the_batch():
    found = setting(LAKE, intensity={"measure": "magnitude", "levels": [7.6, 8.4]})

    def shake(samples, levels):
        request = Request(Inputs(3), np.arange(3), np.array(samples), found.gauge, np.array(levels))
        excitation, intensity = found.motions[0].excitation(request)
        assert intensity.tolist() == levels
        return excitation.acceleration[:, excitation.columns]

    together = shake([0, 0, 1, 2, 2], [7.6, 8.4, 8.4, 7.6, 8.4])
    assert np.array_equal(shake([2], [7.6])[:, 0], together[:, 3])
    assert np.array_equal(shake([1], [8.4])[:, 0], together[:, 2])
    assert (together[:, 1] ** 2).sum() > 2 * (together[:, 0] ** 2).sum()


def test_a_sum_is_the_same_in_other_units():
    (metres,) = setting(LAKE).motions
    process = {**LAKE, "stress_drop": 15e6 / G / 1e4, "shear_velocity": 3.5e5}
    (centimetres,) = setting(process, units={"force": "kgf", "length": "cm"}).motions
    inputs = Inputs(1, units=Units(force="kgf", length="cm"))
    expected = metres.generate(ONE, np.arange(1))
    assert centimetres.generate(inputs, np.arange(1)) == pytest.approx(expected)


def test_a_random_magnitude_is_each_runs_intensity():
    results = run_study(
        study(
            {**LAKE, "magnitude": "m"},
            variables={"m": {"dist": "uniform", "min": 7.5, "max": 8.3}},
            intensity={"measure": "magnitude"},
            method={"type": "mc", "samples": 40},
        )
    )
    runs = results.runs()
    assert runs.column("intensity") == pytest.approx(runs["m"])
    assert stats.spearmanr(runs["m"], runs["displacement"]).statistic > 0.5


def test_a_sum_of_few_copies_warns():
    assert "only 3 copies" in " ".join(run_study(study({**LAKE, "magnitude": 7.15})).warnings)


@pytest.fixture(scope="module")
def matched():
    (motion,) = setting(MATCHED).motions
    return motion, motion.generate(Inputs(30), np.arange(100, 130))


def test_matched_motions_have_a_median_misfit_within_five_per_cent(matched):
    periods = np.geomspace(0.1, 4, 173)  # not those that were matched
    shape = np.minimum(1 + 1.5 * periods / 0.2, 2.5) * np.minimum(1, 0.8 / periods)
    target = 0.3 * 1.35 * shape * np.minimum(1, 2 / periods)  # EN 1998-1, type 1 on ground D
    misfits = np.sqrt(
        ((pseudo_acceleration(matched[1], 0.01, periods) / target - 1) ** 2).mean(axis=1)
    )
    assert np.median(misfits) < 0.05


def test_matched_motions_end_at_rest_and_fade_with_their_envelope(matched):
    motions = matched[1]
    velocity = running_integral(motions[:, 0], 0.01)
    displacement = running_integral(velocity, 0.01)
    assert abs(velocity[-1]) < 1e-9 * np.abs(velocity).max()
    assert abs(displacement[-1]) < 1e-4 * np.abs(displacement).max()
    strengths = [motions[start : start + 100].std() for start in range(1400, 2000, 100)]
    assert strengths == sorted(strengths, reverse=True)
    assert motions[[0, -1]] == pytest.approx(0)


def test_matched_motions_are_independent_of_each_other_and_of_their_batch(matched):
    motion, motions = matched
    assert np.array_equal(motion.generate(ONE, np.array([107]))[:, 0], motions[:, 7])
    assert np.abs(np.triu(np.corrcoef(motions.T), 1)).mean() < 0.1


def test_matched_motions_follow_a_random_target():
    process = {**MATCHED, "duration": 8, "target": {**MATCHED["target"], "ag": "a"}}
    (motion,) = setting(
        process, variables={"a": {"dist": "uniform", "min": 0.1, "max": 0.5}}
    ).motions
    inputs = Inputs(2, {"a": np.array([0.1, 0.4])})
    weak, strong = motion.generate(inputs, np.array([5, 5])).T
    assert strong == pytest.approx(4 * weak, abs=1e-9)
    arias = motion.expected_arias(inputs)
    assert arias == pytest.approx(np.pi / 2 * G * 0.01 * weak @ weak * np.array([1, 16]), rel=0.3)


@pytest.mark.parametrize(
    ("process", "more", "words"),
    [
        ({**LAKE, "magnitude": 6.5}, {}, "no larger than the seed"),
        ({**LAKE, "magnitude": 6.92}, {}, "too close in source size"),
        (
            LAKE,
            {"intensity": {"measure": "magnitude", "levels": [6, 8]}},
            "magnitude 6 is no larger",
        ),
        ({**LAKE, "magnitude": None}, {}, "has no magnitude"),
        ({**LAKE, "magnitude": 1.5e28}, {}, "moment magnitude"),
        ({**LAKE, "stress_drop": 150}, {}, "150 bar is 15000 kN/m²"),
        ({**LAKE, "shear_velocity": 60}, {}, "not in the soil"),
        ({**LAKE, "padding": 3}, {}, "'padding' of 30.2 s"),
        ({**LAKE, "pga": 0.2}, {"intensity": {"measure": "magnitude", "levels": [8]}}, "undo"),
        ({**LAKE, "file": "absent.txt"}, {}, "no such file"),
        ({**LAKE, "units": "furlongs"}, {}, "furlongs"),
        ({**MATCHED, "target": {"type": "ec8", "spectrum": 1, "ground": "A"}}, {}, "'ag'"),
        ({**MATCHED, "period_range": [0.01, 2]}, {}, "cannot be matched"),
        ({**MATCHED, "period_range": [0.1, 15]}, {}, "half the duration"),
    ],
)
def test_a_bad_sum_or_match_is_refused_when_the_study_loads(process, more, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load(study(process, **more))
