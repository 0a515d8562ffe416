from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from seisfrag.base.errors import InputError
from seisfrag.base.sources import Sources
from seisfrag.motions.entries import RecordFile
from seisfrag.motions.inelastic_spectrum import constant_ductility_spectrum
from seisfrag.motions.spectra import (
    ElasticSpectrum,
    evolutionary_spectrum,
    fourier_spectrum,
    pseudo_acceleration,
)

ROOT = Path(__file__).parents[2]


def elastic_spectrum(acceleration, dt, periods, damping=0.05, gravity=9.80665):
    periods = np.array(periods, float)
    psa = pseudo_acceleration(acceleration, dt, periods, damping)
    return ElasticSpectrum.of(periods, damping, psa, gravity)


@pytest.fixture(scope="module")
def elcentro():
    (record,) = RecordFile(file="records/elcentro_1940_180.AT2").read(Sources(ROOT))
    return record.acceleration[:2000], record.dt


def converged(acceleration, dt, period, damping=0.05):
    """By scipy's first-order hold, on a grid with 200 points or more to a period."""
    finer = int(max(16, np.ceil(200 * dt / period)))
    points = np.arange(len(acceleration))
    fine = np.interp(np.arange(points[-1] * finer + 1) / finer, points, acceleration)
    omega = 2 * np.pi / period
    system = [omega**2], [1, 2 * damping * omega, omega**2]
    numerator, denominator, _ = signal.cont2discrete(system, dt / finer, "foh")
    return np.abs(signal.lfilter(numerator[0], denominator, fine)).max()


@pytest.mark.parametrize("every", [1, 2, 5])
@pytest.mark.parametrize("damping", [0.0, 0.05, 0.3])
def test_spectrum_is_converged_even_for_a_coarse_record(elcentro, every, damping):
    acceleration, dt = np.r_[0, elcentro[0][::every]], elcentro[1] * every
    periods = np.geomspace(0.02, 10, 23)
    expected = [converged(acceleration, dt, period, damping) for period in periods]
    found = pseudo_acceleration(acceleration, dt, periods, damping)
    assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("roughness", [0, 1])
def test_spectrum_of_noise_is_converged(roughness):
    noise = np.r_[0, np.diff(np.random.default_rng(1).normal(size=800), roughness)]
    periods = np.geomspace(0.02, 10, 40)
    expected = [converged(noise, 0.02, period) for period in periods]
    assert pseudo_acceleration(noise, 0.02, periods) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("damping", [0.0, 0.05, 0.5])
def test_sudden_load_overshoots_as_theory_says(damping):
    overshoot = 1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    found = pseudo_acceleration(np.ones(300), 0.02, [0.03, 0.21, 1.7], damping)
    assert found == pytest.approx(overshoot, rel=0.003)


@pytest.mark.pitfall("Sa tends to PGA as the period tends to zero, by computation")
def test_stiff_oscillators_follow_the_ground(elcentro):
    pga = np.abs(elcentro[0]).max()
    errors = np.abs(pseudo_acceleration(*elcentro, [1e-2, 1e-3, 1e-4, 1e-7, 0]) / pga - 1)
    assert errors[0] > errors[1] > errors[2] > 0
    assert errors[1:].max() < 1e-3
    assert errors[-1] == 0


def test_soft_oscillators_stand_still():
    time = np.arange(2001) * 0.001
    spectrum = elastic_spectrum(np.sin(np.pi * time), 0.001, [1000.0], 0.0, gravity=1.0)
    assert spectrum.sd[0] == pytest.approx(2 / np.pi, rel=1e-3)  # the ground's displacement


@pytest.mark.pitfall("PSa = ω²·Sd at any period")
def test_ordinates_are_related_by_the_frequency(elcentro):
    spectrum = elastic_spectrum(*elcentro, [0.001, 0.02, 0.5, 10], gravity=980.665)
    omega = 2 * np.pi / spectrum.periods
    assert omega**2 * spectrum.sd == pytest.approx(980.665 * spectrum.psa)
    assert omega * spectrum.sd == pytest.approx(spectrum.psv)


def test_an_ordinate_does_not_depend_on_its_neighbours():
    motions = np.random.default_rng(2).normal(size=(300, 21))
    periods = np.geomspace(0.02, 5, 37)
    together = pseudo_acceleration(motions, 0.01, periods)
    for column, period in [(0, 0), (7, 5), (20, 36)]:
        alone = pseudo_acceleration(motions[:, column], 0.01, [periods[period]])
        assert alone[0] == together[column, period]


@pytest.mark.parametrize(
    ("period", "damping", "words"),
    [(-1, 0.05, "period"), (np.nan, 0.05, "period"), (1, 5, "0.05 for 5%"), (1, -0.1, "damping")],
)
def test_impossible_oscillators_are_refused(period, damping, words):
    with pytest.raises(InputError, match=words):
        pseudo_acceleration(np.ones(9), 0.01, [period], damping)


def test_fourier_amplitude_of_a_sine_is_half_its_amplitude_times_its_duration():
    frequencies, amplitudes = fourier_spectrum(0.3 * np.sin(0.04 * np.pi * np.arange(1000)), 0.01)
    assert frequencies[amplitudes.argmax()] == pytest.approx(2)
    assert amplitudes.max() == pytest.approx(0.3 * 10 / 2)


def test_evolutionary_spectrum_follows_a_chirp_and_keeps_its_energy():
    time = np.arange(4000) * 0.01
    chirp = np.sin(np.pi * time / 40) * np.sin(2 * np.pi * (time + 0.1 * time**2))
    spectrum = evolutionary_spectrum(chirp, 0.01, window=4)
    middle = (spectrum.times > 5) & (spectrum.times < 35)
    ridge = spectrum.frequencies[spectrum.density.argmax(axis=1)]
    assert ridge[middle] == pytest.approx(1 + 0.2 * spectrum.times[middle], abs=0.15)
    energy = spectrum.density.sum() * spectrum.times[1] * spectrum.frequencies[1]
    assert energy == pytest.approx((chirp**2).sum() * 0.01, rel=0.002)


def ductilities(acceleration, dt, period, strengths, hardening):
    """By explicit central differences, at a tenth of the record's step."""
    omega, step = 2 * np.pi / period, dt / 10
    points = np.arange(len(acceleration))
    displacement, velocity, plastic, peak = np.zeros((4, len(strengths)))
    for ground in np.interp(np.arange(points[-1] * 10) / 10, points, acceleration):
        force = omega**2 * hardening * displacement + (1 - hardening) * plastic
        velocity = (velocity * (1 - 0.05 * omega * step) - step * (ground + force)) / (
            1 + 0.05 * omega * step
        )
        displacement += step * velocity
        plastic = np.clip(plastic + omega**2 * step * velocity, -strengths, strengths)
        peak = np.maximum(peak, np.abs(displacement))
    return peak * omega**2 / strengths


@pytest.mark.parametrize(("period", "hardening"), [(0.2, 0.0), (1.0, 0.05), (3.0, 0.0)])
def test_constant_ductility_strength_is_the_highest_that_gives_it(elcentro, period, hardening):
    acceleration, dt = elcentro[0][:1200], elcentro[1]
    spectrum = constant_ductility_spectrum(acceleration, dt, [period], 4, hardening=hardening)
    strengths = spectrum.yield_acceleration[0] * np.geomspace(1, spectrum.reduction[0], 30)
    reached = ductilities(acceleration, dt, period, strengths, hardening)
    assert reached[0] == pytest.approx(4, rel=0.01)
    assert reached[1:].max() < 4
    assert reached[-1] == pytest.approx(1, rel=0.01)


def test_ductility_of_one_gives_the_elastic_spectrum(elcentro):
    inelastic = constant_ductility_spectrum(*elcentro, [0, 0.3, 2], 1)
    assert inelastic.sd == pytest.approx(elastic_spectrum(*elcentro, [0, 0.3, 2]).sd)


def test_ductility_below_one_is_refused(elcentro):
    with pytest.raises(InputError, match="ductility must be from 1"):
        constant_ductility_spectrum(*elcentro, [1.0], 0.5)
