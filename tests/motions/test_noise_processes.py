import numpy as np
import pytest
from scipy import integrate, signal, stats

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.motions.motion import Request
from seisfrag.motions.processes.envelopes import Envelope
from tests.rvt_cases import PROCESSES
from tests.support import cell, run_study

G = 9.80665
WHITE = {"synthetic": "white_noise", "s0": 0.02, "duration": 20}
SOIL = {**WHITE, "synthetic": "kanai_tajimi", "omega_g": 15, "zeta_g": 0.6}
FILTERED = {**SOIL, "synthetic": "clough_penzien", "omega_f": 1.5, "zeta_f": 0.6}
SHAPE = {key: value for key, value in FILTERED.items() if key != "s0"}
VARIABLES = {"w": {"dist": "uniform", "min": 5, "max": 25}}


def study(process, **more):
    return {"structure": {"type": "sdof", "period": 1}, "records": [process], **more}


def setting(process, **more):
    return seisfrag.load(study(process, **more)).cases[0].problem.setting


def shake(process, count=256, values=None, levels=None, first=0, **more):
    """Each run's acceleration in m/s², as columns, and its intensity."""
    found = setting(process, **more)
    samples = np.repeat(np.arange(count), len(levels or [1]))
    levels = levels and np.tile(levels, count).astype(float)
    request = Request(
        Inputs(count, values or {}), first + np.arange(count), samples, found.gauge, levels
    )
    excitation, intensity = found.motions[0].excitation(request)
    return excitation.acceleration[:, excitation.columns] * excitation.scales, intensity


def density(omega, process):
    """Clough and Penzien (1975), two-sided."""
    value = process["s0"] * np.ones_like(omega)
    if "omega_g" in process:
        wg, viscous = process["omega_g"], (2 * process["zeta_g"] * process["omega_g"] * omega) ** 2
        value = value * (wg**4 + viscous) / ((wg**2 - omega**2) ** 2 + viscous)
    if "omega_f" in process:
        wf, viscous = process["omega_f"], (2 * process["zeta_f"] * process["omega_f"] * omega) ** 2
        value = value * omega**4 / ((wf**2 - omega**2) ** 2 + viscous)
    return value


def variance(process, top=np.inf):
    return 2 * integrate.quad(density, 0, top, (process,), limit=400)[0]


def test_white_noise_is_independent_and_normal():
    draws = shake(WHITE)[0] / np.sqrt(2 * np.pi * 0.02 / 0.01)
    noise = 4 / np.sqrt(draws.size)
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.01
    assert (draws**4).mean() == pytest.approx(3, abs=10 * noise)
    assert abs((draws[1:] * draws[:-1]).mean()) < noise
    assert abs((draws[:, 1:] * draws[:, :-1]).mean()) < noise
    assert abs((draws[1:] ** 2 * draws[:-1] ** 2).mean() - 1) < 4 * noise


@pytest.mark.parametrize("process", [WHITE, SOIL, FILTERED, {**FILTERED, "cutoff": 15}])
def test_the_spectral_density_is_the_formulas(process):
    motions, _ = shake(process, 1024)
    hertz, power = signal.periodogram(motions, 100, "hann", detrend=False, axis=0)
    band = (hertz > 0.2) & (hertz < 6)
    ratio = power.mean(axis=1)[band] / (4 * np.pi) / density(2 * np.pi * hertz[band], process)
    assert ratio.mean() == pytest.approx(1, abs=0.015)
    assert ratio.std() < 1.3 / np.sqrt(1024)  # one periodogram's own coefficient of variation is 1


@pytest.mark.parametrize("changes", [{}, {"dt": 0.1}, {"dt": 0.0002, "duration": 0.2}])
def test_the_filter_starts_stationary_and_stays_so_at_any_step(changes):
    process = {**FILTERED, "duration": 2, **changes}
    motions, _ = shake(process, 4096)
    assert motions[[0, 1, 5, -1]].var(axis=1) == pytest.approx(variance(process), rel=0.07)


def test_a_cutoff_leaves_nothing_above_it():
    motions, _ = shake({**FILTERED, "cutoff": 5})
    hertz, power = signal.periodogram(motions, 100, "hann", axis=0)
    assert power[hertz > 5.5].sum() < 1e-6 * power.sum()
    assert motions.var() == pytest.approx(variance(FILTERED, 10 * np.pi), rel=0.02)


@pytest.mark.parametrize(("name", "arias"), [("F", 1.98547), ("S", 4.32131)])
def test_the_expected_arias_intensity_is_the_reference_and_the_ensembles_mean(name, arias):
    motions, intensity = shake(PROCESSES[name], 1024, intensity={"measure": "arias"})
    assert intensity == pytest.approx(arias * 9.81 / G, rel=1e-4)  # the reference takes g as 9.81
    own = np.pi / (2 * G) * 0.01 * (motions**2).sum(axis=0)
    assert own.mean() == pytest.approx(intensity[0], abs=3 * stats.sem(own))


def test_levels_of_arias_scale_the_ensemble_and_not_each_motion():
    levels = {"measure": "arias", "levels": [1, 4]}
    motions, intensity = shake(SHAPE, levels=[1, 4], intensity=levels)
    own = np.pi / (2 * G) * 0.01 * (motions[:, ::2] ** 2).sum(axis=0)
    assert intensity[:2].tolist() == [1, 4]
    assert motions[:, 1::2] == pytest.approx(2 * motions[:, ::2])
    assert own.mean() == pytest.approx(1, abs=0.02)
    assert own.std() > 0.03


def test_pga_sets_each_peak_and_may_be_zero():
    peaks = np.array([0, 0.1, 0.7])
    motions, _ = shake({**SHAPE, "pga": "w"}, 3, {"w": peaks}, variables=VARIABLES)
    assert np.abs(motions).max(axis=0) == pytest.approx(G * peaks)


def test_each_sample_follows_its_own_parameters():
    frequencies = np.tile([5.0, 25.0], 256)
    process = {**FILTERED, "omega_g": "w", "s0": "1 / w"}
    motions, _ = shake(process, 512, {"w": frequencies}, variables=VARIABLES)
    for first, w in enumerate((5, 25)):
        expected = variance({**FILTERED, "omega_g": w, "s0": 1 / w})
        assert motions[:, first::2].var() == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"omega_g": "w"},
        {"omega_g": "w", "cutoff": 15},
        {"envelope": {"type": "jennings", "rise": "w / 25", "hold_until": 1, "decay": "w / 9"}},
    ],
)
def test_a_motion_is_the_same_in_any_batch(changes):
    process, w = {**FILTERED, "duration": 3, **changes}, np.linspace(5, 25, 150)
    more = {"variables": VARIABLES, "intensity": {"measure": "arias"}}
    together, intensity = shake(process, 150, {"w": w}, **more)
    for first, count in ((0, 1), (67, 3), (149, 1)):
        part = slice(first, first + count)
        alone, own = shake(process, count, {"w": w[part]}, first=first, **more)
        assert np.array_equal(alone, together[:, part])
        assert np.array_equal(own, intensity[part])


def test_a_motion_changes_little_when_a_parameter_does():
    process = {**FILTERED, "omega_g": "w"}
    one, other = (
        shake(process, 1, {"w": np.array([w])}, variables=VARIABLES)[0] for w in (15, 15.001)
    )
    assert 0 < np.abs(one - other).max() < 1e-3 * np.abs(one).max()


@pytest.mark.pitfall("model in N–m and in kN–mm gives one result")
def test_the_density_is_in_the_studys_units():
    found = []
    for length, per_metre in (("m", 1), ("mm", 1000)):
        process = {**FILTERED, "s0": 0.02 * per_metre**2}
        method = {"type": "mc", "samples": 8}
        results = run_study(study(process, units={"length": length}, method=method))
        found.append(cell(results, "responses", "mean", response="displacement") / per_metre)
    assert found[0] == pytest.approx(found[1], rel=1e-9)


def test_count_gives_fixed_motions_that_follow_their_seed():
    def fixed(count, seed):
        motions = setting({**FILTERED, "count": count, "seed": seed}).motions
        return np.array([motion.records[0].acceleration for motion in motions])

    assert np.array_equal(fixed(5, 1)[:2], fixed(2, 1))
    assert len(np.unique(np.concatenate([fixed(5, 1), fixed(5, 2)])[:, 100])) == 10
    assert fixed(40, 0).var() * G**2 == pytest.approx(variance(FILTERED), rel=0.05)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            {"type": "jennings", "rise": 2, "hold_until": 4, "decay": 0.5},
            [0, 0.25, 1, np.e**-1, np.e**-3],
        ),
        ({"type": "jennings", "rise": 0, "hold_until": 10, "decay": 0}, [1, 1, 1, 1, 1]),
        ({"type": "trapezoid", "rise": 2, "hold_until": 5}, [0, 0.5, 1, 0.8, 0]),
        (  # 4(u − u²) with u = 2^(−t/3)
            {"type": "exponential", "decay": np.log(2) / 3, "growth": np.log(4) / 3},
            [0, 0.654960, 1, 0.75, 0.357477],
        ),
    ],
)
def test_envelopes_have_their_shapes(keys, expected):
    values = Envelope(**keys).evaluate(np.array([0, 1, 3, 6, 10.0]), Inputs(2))
    assert values[:, 0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("process", "more", "words"),
    [
        (SHAPE, {}, "nothing sets the strength"),
        (SHAPE, {"intensity": {"measure": "scale", "levels": [1]}}, "nothing sets the strength"),
        ({**FILTERED, "pga": 0.3}, {}, "both set"),
        ({**SHAPE, "pga": 0.3, "scale": 2}, {}, "both set"),
        ({**FILTERED, "seed": 3}, {}, "put the seed under 'method'"),
        ({**FILTERED, "omega_g": "w", "count": 2}, {"variables": VARIABLES}, "random variable 'w'"),
        ({**FILTERED, "count": 10**7}, {}, "too many to keep"),
        ({**FILTERED, "zeta_g": 60}, {}, "not a percentage"),
        ({**FILTERED, "omega_f": 20}, {}, "exchanged"),
        ({**FILTERED, "dt": 0.5}, {}, "cannot carry"),
        ({**FILTERED, "duration": 1e9}, {}, "points"),
        ({**FILTERED, "cutoff": 80}, {}, "50 Hz"),
        ({**FILTERED, "envelope": "jennings"}, {}, "'rise' is missing"),
        ({**FILTERED, "envelope": {"type": "none", "rise": 1}}, {}, "does not belong"),
        ({**WHITE, "envelope": {"type": "trapezoid", "rise": 5, "hold_until": 3}}, {}, "before"),
        ({**WHITE, "envelope": {"type": "trapezoid", "rise": 5, "hold_until": 30}}, {}, "within"),
        ({**WHITE, "envelope": {"type": "exponential", "growth": 1, "decay": 2}}, {}, "above"),
        (WHITE, {"intensity": {"measure": "magnitude", "levels": [7]}}, "magnitude"),
    ],
)
def test_a_bad_process_is_refused_when_the_study_loads(process, more, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load(study(process, **more))
