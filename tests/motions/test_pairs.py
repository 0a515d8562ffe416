"""Measures of two components, and FIV3."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from seisfrag.base.units import Units
from seisfrag.motions.gauge import Measure
from seisfrag.motions.pairs import combined_spectrum

DT = 0.01
PAIR = signal.lfilter(*signal.butter(2, 0.2), np.random.default_rng(1).normal(0, 0.2, (700, 2)), 0)
PERIODS = np.array([0, 0.03, 0.2, 1.0, 4.0])


def gauge(**keys):
    return Measure(**keys).gauge(Units(), lambda: 1.0)


@pytest.mark.parametrize("period", [0.05, 0.3, 2.0])
def test_rotd_is_that_of_scipys_oscillator_on_a_fine_step(period):
    times, omega = np.linspace(0, 699 * DT, 699 * 10 + 1), 2 * np.pi / period
    oscillator = ([omega**2], [1, 0.1 * omega, omega**2])
    responses = [
        signal.lsim(oscillator, np.interp(times, DT * np.arange(700), each), times)[1]
        for each in PAIR.T
    ]
    angles = np.radians(np.arange(180))
    peaks = np.abs(np.transpose(responses) @ [np.cos(angles), np.sin(angles)]).max(axis=0)
    expected = {
        "first": peaks[0],
        "geometric_mean": np.sqrt(peaks[0] * peaks[90]),
        "rotd50": np.median(peaks),
        "rotd100": peaks.max(),
    }
    for combine, value in expected.items():
        found = combined_spectrum(PAIR, DT, np.array([period]), combine)
        assert found == pytest.approx([value], rel=0.004)


@given(st.integers(0, 359), st.sampled_from(["rotd50", "rotd100"]))
def test_rotd_does_not_depend_on_how_the_sensor_was_turned(degrees, combine):
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turned = PAIR @ [[cosine, -sine], [sine, cosine]]
    np.testing.assert_allclose(
        *(combined_spectrum(each, DT, PERIODS, combine) for each in (turned, PAIR)), rtol=1e-9
    )


@pytest.mark.parametrize("measure", ["pga", "pgv", "sa", "sa_avg", "fiv3", "arias"])
def test_a_motion_along_one_line_has_the_median_of_a_cosine(measure):
    line = np.column_stack([PAIR[:, 0], np.zeros(700)])
    first, median, largest = (
        gauge(measure=measure, combine=combine).of_components(line, DT)
        for combine in ("first", "rotd50", "rotd100")
    )
    assert largest == pytest.approx(first, rel=1e-3)
    assert median == pytest.approx(first * 0.5 ** (1 if measure == "arias" else 0.5), rel=1e-3)


def test_fiv3_of_a_sine_is_three_times_its_filtered_gain_over_the_window():
    frequency, period, times = 0.4, 1.3, DT * np.arange(6000)
    wave = np.sin(2 * np.pi * frequency * times) * np.minimum(times / 20, 1)
    gain = 1 / np.sqrt(1 + (frequency / 0.5) ** 4)
    window = np.sin(np.pi * frequency * 0.7 * period) / (np.pi * frequency)
    found = gauge(measure="fiv3", period=period, cutoff=0.5).of(wave[:, None], DT)
    assert found == pytest.approx([3 * 9.80665 * gain * window], rel=0.003)
