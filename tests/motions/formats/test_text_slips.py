"""Text that would read as a record, but as the wrong one."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisfrag.base.errors import InputError
from seisfrag.motions.formats.picked import RecordColumns
from seisfrag.motions.formats.reading import Reader

STEPS = np.arange(403)
WAVE = np.round(0.3 * np.sin(0.11 * STEPS) * np.sin(np.pi * STEPS / 410), 6)


def read(text, units=None, dt=None, **columns):
    reader = Reader(picked=RecordColumns(**columns) if columns else None)
    (contents,) = reader.parse(text if isinstance(text, bytes) else text.encode(), "motion.txt")
    return [contents.record(channel, units, dt) for channel in contents.channels]


def table(row, dt=0.01, factor=1, without=()):
    rows = (row.format(t=dt * i, a=a * factor, b=-a / 2) for i, a in enumerate(WAVE))
    return "".join(f"{text}\n" for i, text in enumerate(rows) if i not in without)


@pytest.mark.parametrize("name", ["AccV", "AccUD", "UpDown", "zacc", "上下", "Acc_Z", "HNZ"])
def test_a_vertical_column_is_known_by_its_name(name):
    records = read(f"time,AccH,{name}\n" + table("{t:.2f},{a},{b}"), "g")
    assert [record.vertical for record in records] == [False, True]


@pytest.mark.parametrize(
    ("header", "in_g"),
    [
        ("acc (nm/s2)", 1e-9 / 9.80665),
        ("acc [um/s2]", 1e-6 / 9.80665),
        ("acc (µg)", 1e-6),
        ("acc (micro-g)", 1e-6),
        ("acc (milli-g)", 1e-3),
        ("acc_milli_g", 1e-3),
        ("acc_ug", 1e-6),
    ],
)
def test_small_units_are_converted(header, in_g):
    (record,) = read(f"time,{header}\n" + table("{t:.2f},{a}", factor=1 / in_g))
    np.testing.assert_allclose(record.acceleration, WAVE)


def test_a_multiple_of_g_that_is_not_known_is_not_taken_for_g():
    with pytest.raises(InputError, match="units"):
        read("time,acc_centi_g\n" + table("{t:.2f},{a}"))


@given(st.sampled_from([40, 60, 64, 80, 120, 128, 200, 250, 256, 400]), st.integers(2, 4))
def test_rounded_times_give_their_step_and_leave_the_values_alone(rate, decimals):
    (record,) = read(table(f"{{t:.{decimals}f}} {{a}}", dt=1 / rate), "g")
    assert record.dt == pytest.approx(1 / rate, rel=1e-9)
    assert record.acceleration.tolist() == WAVE.tolist()


@pytest.mark.parametrize(("rate", "decimals"), [(80, 3), (100, 2), (200, 2), (80, 2)])
def test_a_row_that_is_missing_among_rounded_times_is_refused(rate, decimals):
    with pytest.raises(InputError, match="missing rows"):
        read(table(f"{{t:.{decimals}f}} {{a}}", dt=1 / rate, without=[200]), "g")


def test_times_are_never_a_channel():
    for row in ("{a} {t:.2f}", "{t:.2f} {a} {t:.2f}"):
        (record,) = read(table(row), "g")
        assert record.acceleration.tolist() == WAVE.tolist()
    with pytest.raises(InputError, match="holds times, but no accelerations"):
        read(table("{t:.2f}"), "g", 0.01)
    with pytest.raises(InputError, match="column 1 holds times"):
        read(table("{t:.2f} {a}"), "g", 0.01, acceleration=1)


def test_a_titles_peak_checks_the_values_and_the_users_units():
    assert not read("PGA = 0.31 g\n" + table("{t:.2f} {a}"), "g")[0].warnings
    (warning,) = read("PGA = 0.40 g\n" + table("{t:.2f} {a}"), "g")[0].warnings
    assert "peak of 0.40 g, but read in g its values peak at 0.299 g" in warning
    with pytest.raises(InputError, match=r"peak of 0\.30 g, but read in m/s2 .* 0\.0305 g"):
        read("PGA = 0.30 g\n" + table("{t:.2f} {a}"), "m/s2")


def test_a_short_last_row_is_read_along_the_lines_only_if_that_is_smoother():
    lines = (" ".join(map(str, WAVE[at : at + 5])) for at in range(0, len(WAVE), 5))
    (record,) = read("\n".join(lines) + "\n", "g", 0.01)
    assert record.acceleration.tolist() == WAVE.tolist()
    assert "along the lines" in record.notes[0]
    with pytest.raises(InputError, match="truncated"):
        read(table("{a} {b} {a}") + "0.1 0.2\n", "g", 0.01)


def test_columns_are_picked_by_position_or_by_name():
    text = table("21.5 {b} {a} {t:.2f}")
    (record,) = read(text, "g", time=4, acceleration=3)
    assert (record.dt, record.acceleration.tolist()) == (0.01, WAVE.tolist())
    both = read("heat b a when\n" + text, "g", time="when", acceleration=["a", "b"])
    np.testing.assert_allclose([each.acceleration for each in both], [WAVE, -WAVE / 2])
    with pytest.raises(InputError, match="has 4 columns, so 'columns' cannot take column 5"):
        read(text, "g", acceleration=5)


def test_columns_that_are_not_used_are_noted():
    (record,) = read("t (s),acc (g),vel (cm/s),remark\n" + table("{t:.2f},{a},{b},ok"))
    assert record.notes == (
        "left out as velocities or displacements: column 'vel (cm/s)'",
        "left out as text: column 'remark'",
    )


def workbook(*sheets):
    book = openpyxl.Workbook()
    for title in sheets:
        sheet = book.create_sheet(title)
        sheet.append(["time (s)", "acc (g)"])
        for index, value in enumerate(WAVE.tolist()):
            sheet.append([0.01 * index, value])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_of_one_filled_sheet_is_a_record():
    (record,) = read(workbook("north"))
    assert (record.dt, record.acceleration.tolist()) == (0.01, WAVE.tolist())
    with pytest.raises(InputError, match=r"north.*east"):
        read(workbook("north", "east"))
