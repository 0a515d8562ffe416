"""`seisfrag import`, on a deck written for these tests and on those of Roldán Islas (2016)."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seisfrag.base.errors import InputError
from seisfrag.importers.drain.cards import Card, Field, Reader, reals, wholes
from seisfrag.importers.drain.frame import frame_of
from seisfrag.importers.drain.reading import read_deck
from seisfrag.study.yaml_reader import read_yaml
from tests.support import cell, cli, run_study

DECK = (Path(__file__).parent / "decks" / "braced.inp").read_text()
GROUND = [0, 0.1, -0.2, 0.3, -0.4, 0.25, 0.1, -0.05, 0.02, 0.3, -0.1, 0]
PUSH = "*STAT\nN     PUSH       -1.\nD       30         0    1     0.001       0.2\n*STOP\n"


@pytest.fixture
def convert(tmp_path):
    def convert(deck, *options, units="kN,m"):
        if not isinstance(deck, Path):
            (tmp_path / "deck.inp").write_bytes(deck.encode() if isinstance(deck, str) else deck)
            deck = tmp_path / "deck.inp"
        done = cli("import", deck, "--units", units, "--out", tmp_path / "study.yaml", *options)
        done.path = tmp_path / "study.yaml"
        done.study = read_yaml(done.path.read_text("utf-8"))[0] if done.exit_code == 0 else None
        return done

    return convert


def changed(old, new):
    """The deck with one change, and the line that it is on."""
    assert old in DECK
    return DECK.replace(old, new, 1), DECK[: DECK.index(old)].count("\n") + 1


def test_fixed_columns_give_the_frame_that_was_meant(convert):
    study = convert(DECK).study
    frame = study["structure"]
    column = {"E": 2e8, "A": 0.015, "I": 2.5e-4, "shear_area": 0.004, "poisson": 0.3}
    assert study["title"] == "Two storeys, one braced bay"
    assert frame["sections"] == {
        "S1": column | {"yield_moment": 450, "hardening": 0.02},
        "S2": column | {"yield_moment": 300, "hardening": 0.02},
        "S3": {"E": 2e8, "A": 0.008, "I": 1.8e-4, "yield_moment": [220, 260]},
    }
    nodes = {str(name): node for name, node in frame["nodes"].items()}
    assert nodes["20"] == {"at": [0, 3.5], "mass": 20, "load": [0, -40, 0]}
    assert nodes["31"] == {"at": [6, 7], "mass": 15}
    assert list(frame["supports"].values()) == ["fixed", "pinned"]
    assert frame["floors"] == [[20, 21], [30, 31]]
    assert frame["members"][1] == {"nodes": [11, 21], "section": "S1", "end_sections": ["S1", "S2"]}
    assert frame["members"][5] == {"nodes": [30, 31], "section": "S3", "pins": [31], "load": 24}
    steel = {"E": 2e8, "fy": 25e4, "hardening": 0.01, "fy_compression": 8e4, "buckles": True}
    assert frame["bars"][1] == {"nodes": [20, 31], "area": 0.001, "steel": steel}
    assert frame["damping"] == {"type": "rayleigh", "mass": 0.5, "stiffness": 0.002}
    assert frame["p_delta"] is True


def test_missing_record_leaves_a_modal_study_that_says_how_to_add_it(convert):
    done = convert(DECK)
    assert "ground.dat is not beside the deck" in done.stderr
    assert cell(run_study(done.path), "modes", "period", mode=1) > 0
    (done.path.parent / "ground.dat").write_text("\n".join(map(str, GROUND)))
    head, advice = done.path.read_text().split("analysis: {type: modal}\n\n")
    done.path.write_text(head + re.sub(r"(?m)^# (?!For)", "", advice))
    assert cell(run_study(done.path), "responses", "mean", response="max_drift") > 0


@pytest.mark.parametrize(
    ("form", "spell"),
    [
        ("(4F8.4)", lambda row: "".join(f"{x:8.4f}" for x in row)),
        ("(4F7.4)", lambda row: "".join(f"{x:7.4f}" for x in row)),  # which touch
        ("(4F8.4)", lambda row: "".join(f"{round(x * 1e4):8d}" for x in row)),  # implied point
        ("(6x,4e12,4)", lambda row: "  0.08" + "".join(f"{x:12.4e}" for x in row)),
        ("*", lambda row: ", ".join(map(str, row))),
    ],
)
def test_record_is_read_by_its_format_and_scaled(convert, tmp_path, form, spell):
    rows = np.reshape(GROUND, (3, 4)).tolist()
    (tmp_path / "GROUND.DAT").write_text("\r\n".join(map(spell, rows)))
    done = convert(DECK.replace("(4F8.4)", form))
    assert done.study["records"] == [{"file": "study_record.txt", "units": "m/s2", "scale": 9.81}]
    times, values = np.loadtxt(tmp_path / "study_record.txt").T
    assert values == pytest.approx(GROUND)
    assert times == pytest.approx(0.02 * np.arange(12))
    assert cli("check", done.path).exit_code == 0


def test_short_record_is_refused(convert, tmp_path):
    (tmp_path / "ground.dat").write_text("  0.1000  0.2000\n")
    assert "holds 2 values, and the deck asks for 12" in convert(DECK).stderr


def test_static_analysis_becomes_a_pushover(convert):
    done = convert(DECK[: DECK.index("*ACCN\n")] + PUSH)
    assert done.study["analysis"] == {
        "type": "pushover",
        "pattern": [1, 2],
        "max_roof_displacement": 0.2,
        "direction": "negative",
    }
    reached = cell(run_study(done.path), "responses", "mean", response="ultimate_displacement")
    assert reached == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "    1    1    1          0.002",
            "    9    1    1          0.002",
            "element type 09 (link)",
        ),
        ("    2    1      300.", "    2    4      300.", "shape code 4"),
        ("   4.   4.   2.", "   5.   4.   2.", "not prismatic"),
        ("S 110", "S 120", "spring support"),
        ("S 100        20", "S 101        20", "slaving of vertical displacement or of rotation"),
        ("S 100    147.15", "S 110    147.15", "vertical or rotational mass"),
        ("0.002          Braces", "0.005          Braces", "second factor of damping"),
        ("N     WALL", "I              -9.81", "'I' card of *GRAV"),
        ("1     QUAK", "2     QUAK", "not along x"),
        ("*RESULTS", "*SPECTRUM", "*SPECTRUM"),
    ],
)
def test_what_is_unsupported_is_listed_by_line(convert, old, new, words):
    deck, line = changed(old, new)
    refused = convert(deck)
    assert refused.exit_code == 2
    assert re.search(rf"line {line}: .*{re.escape(words)}", refused.stderr)
    assert not refused.path.exists()
    partial = convert(deck, "--partial")
    assert f"Line {line}: NOT IMPORTED" in partial.stderr
    assert f"# Line {line}: NOT IMPORTED" in partial.path.read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("S 111        10", "S 111        12", "there is no node 12"),
        ("C       11", "C       10", "node 10 is already defined"),
        ("     0.015", "     0.O15", "'0.O15' stands where the area should"),
        ("     0.015", "    -0.015", "the area must be positive"),
        ("    4        21        31", "    4        21        21", "has no length"),
        ("E     DEAD", "E     DEED", "Did you mean 'DEAD'?"),
        ("    2        20        31", "2 20 31", "Write 0 in blank fields"),
    ],
)
def test_bad_card_is_named_by_line(convert, old, new, words):
    deck, line = changed(old, new)
    done = convert(deck)
    assert done.exit_code == 2
    assert f"deck.inp, line {line}:" in done.stderr
    assert words in done.stderr


def test_other_files_and_units_are_refused(convert):
    assert "not a DRAIN-2DX deck" in convert("title: a study\n").stderr
    assert "'kg' is not a unit of force. Did you mean 'kgf'?" in convert(DECK, units="kg,cm").stderr


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: (text.replace("\n", "\r\n") + "\x1a").encode("cp850"),
        lambda text: text.lower().encode("utf-8-sig"),
    ],
)
def test_deck_as_editors_save_it_gives_one_frame(convert, save):
    assert convert(save(DECK)).study["structure"] == convert(DECK).study["structure"]


def test_title_stays_text(convert):
    title = 'a: {b} # "c" \\ $x$'
    assert convert(DECK.replace("Two storeys, one braced bay", title)).study["title"] == title


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.integers(1, 99999), st.floats(-99, 999), st.sampled_from([" ", "\t", "   "]))
def test_card_reads_alike_in_columns_and_by_blanks(number, value, gap):
    fields = [*wholes(5, "number", "blank"), *reals(10, "value"), Field("title", 0, "title")]
    aligned = Reader(True).read(Card(1, f"{number:5}     {value:10.5f}Floor 1"), fields)
    loose = Reader(False).read(Card(1, gap.join([str(number), f"{value:.5f}", "Floor 1"])), fields)
    assert (
        aligned
        == loose
        == {"number": number, "blank": 0, "value": round(value, 5), "title": "Floor 1"}
    )


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, len(DECK)), st.integers(0, 30), st.text("019 .-*\nSLG", max_size=6))
def test_damaged_deck_is_read_or_refused(start, length, patch):
    try:
        assert frame_of(read_deck(DECK[:start] + patch + DECK[start + length :]))["type"] == "frame"
    except InputError as error:
        assert error.cause


def test_frame_of_the_thesis_has_its_published_period(convert, shared):
    done = convert(shared / "data/drain/frame5_appendix_c.inp", units="kgf,cm")
    # 0.86 s in the thesis; these digits are OpenSeesPy's, with gravity and P-Δ.
    periods = [row["period"] for row in run_study(done.path).table("modes")]
    assert periods[:3] == pytest.approx([0.86030, 0.25655, 0.12901], rel=1e-4)


def test_portal_of_the_thesis_forms_its_hinges_in_order(convert, shared):
    done = convert(shared / "data/drain/portal_appendix_d.inp", units="kip,in")
    hinges = run_study(done.path).table("hinges")
    assert [row["node"] for row in hinges] == ["node 4", "node 2", "node 1", "node 3"]
    found = [(row["roof_displacement"], row["base_shear"]) for row in hinges]
    opensees = [(0.318, 6.96), (0.556, 10.26), (1.093, 15.33), (3.675, 20.95)]
    assert np.array(found) == pytest.approx(np.array(opensees), rel=0.003)


@pytest.mark.parametrize(
    ("shape", "ratios", "diagram"),
    [
        (3, "  1.5 0.25  1.5 0.25", [[-400, 0], [0, 300], [500, 450], [2000, 0]]),
        (
            3,
            "  1.5 0.25  1.2  0.5",
            [[-400, 0, 0], [0, 300, 300], [500, 450, 330], [1000, 300, 360], [2000, 0, 0]],
        ),
        (2, "", [[-400, 0], [-60, 300], [0, 300], [300, 300], [2000, 0]]),
    ],
)
def test_a_surface_with_axial_force_is_a_diagram_that_the_history_follows(
    convert, shape, ratios, diagram
):
    card = f"    2{shape:5}      300.      300.     2000.      400.{ratios}"
    done = convert(changed("    2    1      300.      300.", card)[0])
    sections = done.study["structure"]["sections"].values()
    assert [section["diagram"] for section in sections if "diagram" in section] == [diagram]
    text = done.path.read_text("utf-8")
    assert "axial_force: varying" in text
    assert ("shape code 2 is read" in text) == (shape == 2)
