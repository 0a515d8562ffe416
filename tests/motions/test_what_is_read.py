"""Which sensors, files and members a study takes, and what it says of the rest."""

import io
import re
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest

import seisfrag
from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.sources import Sources
from seisfrag.motions.record_file import RecordFile
from tests.support import EL_CENTRO, ROOT, cli

SAMPLES = Path(__file__).parent / "formats" / "samples"
PEAK = 144 / 980.665  # g, of each sample file's first channel
AT2 = (SAMPLES / "peer_west2.AT2").read_text()


def write(folder, **files):
    for name, content in files.items():
        path = folder / name.replace("__", ".")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())


def changed(name, old, new):
    text = (SAMPLES / name).read_text()
    assert old in text
    return text.replace(old, new)


def read(folder, /, **entry):
    return RecordFile(**entry).read(Sources(folder))


def peaks(records):
    return [abs(record.acceleration).max() / PEAK for record in records]


def smc(structure, floor=-32768):
    lines = (SAMPLES / "usgs.smc").read_text().split("\n")
    lines[13] = f"{lines[13][:20]}{structure:10d}{lines[13][30:]}"
    lines[14] = f"{floor:10d}{lines[14][10:]}"
    return "\n".join(lines)


OFF_THE_GROUND = {
    "on floor 7 of a building": smc(1, 7),
    "on a bridge": smc(2),
    "on a dam": smc(3),
    "in a borehole": changed("knet.EW", "E-W", "2"),
    "30 m deep": changed("esm.ASC", "USER5: ", "SENSOR_DEPTH_M: 30.0"),
}


@pytest.mark.parametrize("place", OFF_THE_GROUND)
def test_a_sensor_off_the_ground_is_left_out_of_a_glob_and_doubted_alone(tmp_path, place):
    shallow = changed("esm.ASC", "USER5: ", "SENSOR_DEPTH_M: 2")
    write(tmp_path, a=smc(1, 1), b=OFF_THE_GROUND[place], c=shallow)
    taken = read(tmp_path, file="*")
    assert [record.name for record in taken] == ["a", "c"]
    assert f"'sensors: any' would take them: b ({place})" in taken[0].notes[-1]
    assert not any(record.warnings for record in read(tmp_path, file="*", sensors="any"))
    assert len(read(tmp_path, file="*", sensors="any")) == 3
    (warning,) = read(tmp_path, file="b")[0].warnings
    assert place in warning
    assert "sensors: any" in warning


@pytest.mark.parametrize(
    ("location", "on_the_ground"),
    [
        *((words, True) for words in ("Ground Floor: Center", "Basement: North Wall", "1st Floor")),
        *((words, True) for words in ("Free Field", "Surface", "Depth 3 m")),
        *((words, False) for words in ("Roof: Center", "3rd Floor", "Level 12", "Top of Wall")),
        *((words, False) for words in ("South Wall", "Downhole, 100 ft depth", "Fifth floor")),
    ],
)
def test_a_location_in_words_places_a_channel(tmp_path, location, on_the_ground):
    write(
        tmp_path,
        csmip=changed("csmip.V1", "CHAN  1: 360 DEG", f"CHAN  1: 360 DEG   Location: {location}"),
        cosmos=changed("cosmos.V2c", "(Rcrdr Chan  1)", f"(Rcrdr Chan  1) Location: {location}"),
    )
    for file in ("csmip", "cosmos"):
        taken = read(tmp_path, file=file, component="horizontal")
        assert [record.component for record in taken] == ["360"] * on_the_ground + ["90"]


def test_six_channels_of_a_kik_net_table_are_the_boreholes_and_then_the_surfaces(tmp_path):
    names = ",".join(f"{number}(gal)" for number in range(1, 7))
    rows = (",".join(f"{k * (a + 10)}" for k in range(1, 7)) for a in (0, 1, -3, 2))
    head = f"sep=,\n#K-NET CSV\n#Offset\n#{names}\n#10,20,30,40,50,60\n#RelativeTime(s),{names}\n"
    write(tmp_path, six=head + "".join(f"0.0{i},{row}\n" for i, row in enumerate(rows)))
    taken = read(tmp_path, file="six", component="horizontal")
    assert [record.component for record in taken] == ["NS2", "EW2"]
    np.testing.assert_allclose(taken[1].acceleration * 980.665, [0, 5, -15, 10])


def tarred(mode, **members):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=mode) as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(f"./set/{name}")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return stream.getvalue()


@pytest.mark.parametrize(("mode", "file"), [("w", "x.tar"), ("w:gz", "x.tar.gz")])
def test_a_tar_archive_acts_as_a_zip_does(tmp_path, monkeypatch, mode, file):
    data = tarred(mode, b=AT2, a=AT2, up=AT2.replace(", 067", ", UP"), README="Words.")
    (tmp_path / file).write_bytes(data)
    first, second = read(tmp_path, file=file)
    assert (first.file, second.name, peaks([second])) == (f"{file}/set/a", "b", [pytest.approx(1)])
    assert first.notes == ("left out as no record: set/README", "left out as vertical: up")
    assert [record.name for record in read(tmp_path, file=f"{file}/set/b")] == ["b"]
    (tmp_path / "cut").write_bytes(data[: 1100 if mode == "w" else -40])
    with pytest.raises(InputError, match="truncated"):
        read(tmp_path, file="cut")
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 3)
    with pytest.raises(InputError, match="limit of 3 files"):
        read(tmp_path, file=file)


@pytest.fixture
def listed(tmp_path):
    (tmp_path / "gm").mkdir()
    write(tmp_path / "gm", one__txt="0\n0.1\n-0.2\n", two__txt="0\n-0.3\n0.1\n0\n")
    write(tmp_path, names='"two.txt"\r\n\r\none.txt\r\n', steps="0.02\n0.01\n", counts="4\n3\n")
    write(tmp_path, factors="2\n0.5\n")
    keys = {key: key for key in ("names", "steps", "counts", "factors")}
    return {**keys, "folder": "gm", "units": "g"}


def test_lists_give_names_steps_and_factors_in_their_own_order(tmp_path, listed):
    found = [(r.name, r.dt, abs(r.acceleration).max()) for r in read(tmp_path, **listed)]
    assert found == [("two", 0.02, 0.6), ("one", 0.01, 0.1)]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"factors": "2\n"}, "has 1 factors, but names has 2 names"),
        ({"counts": "4\n5\n"}, "gives 5 points for gm/one.txt, which has 3"),
        ({"steps": "0.02\n10\n"}, "line 2: 10 is not a time step"),
        ({"names": "two.txt\nthree.txt\n"}, "names, line 2: gm/three.txt"),
    ],
)
def test_a_list_that_does_not_fit_is_refused(tmp_path, listed, wrong, cause):
    write(tmp_path, **wrong)
    with pytest.raises(InputError) as refused:
        read(tmp_path, **listed)
    assert re.search(cause.replace(": ", ".*"), str(refused.value))


def test_times_may_be_in_files_of_their_own(tmp_path):
    write(tmp_path, a1="0\n0.1\n-0.2\n", t1="0\n0.02\n0.04\n")
    write(tmp_path, a2="0\n-0.3\n0.1\n", t2="0.01\n0.02\n0.03\n")
    assert [r.dt for r in read(tmp_path, file="a?", times="t?", units="g")] == [0.02, 0.01]
    write(tmp_path, t2="0.01\n0.02\n")
    with pytest.raises(InputError, match="has 2 times, but a2 has 3 values"):
        read(tmp_path, file="a?", times="t?", units="g")


def test_peers_scale_factors_are_applied_by_name_and_missed_aloud_by_a_glob(tmp_path):
    write(tmp_path, h1__AT2=AT2, h2__AT2=AT2)
    shutil.copy(SAMPLES.parent / "SearchResults.csv", tmp_path / "_SearchResults.csv")
    assert peaks(read(tmp_path, names="_SearchResults.csv")) == pytest.approx([2.5, 2.5])
    swept = read(tmp_path, file="*.AT2")
    assert peaks(swept) == pytest.approx([1, 1])
    assert "scale factors (2.5) that are not applied" in swept[0].warnings[0]


def test_an_offset_is_warned_of_until_it_is_removed(tmp_path):
    write(tmp_path, raw="".join(f"{0.05 + 0.2 * np.sin(step / 3):.4f}\n" for step in range(943)))
    entry = {"file": "raw", "units": "g", "dt": 0.01}
    assert "swings about 0.05 g" in read(tmp_path, **entry)[0].warnings[0]
    assert not read(tmp_path, **entry, baseline="mean")[0].warnings


def warnings_of(*records, **rest):
    study = {"structure": {"type": "sdof", "period": 1.0}, "records": list(records), **rest}
    return [text for text in seisfrag.load(study).warnings if "twice" in text]


def test_the_same_motion_twice_is_warned_of_in_any_guise(tmp_path):
    copy = tmp_path / "copy.csv"
    cli("record", "convert", EL_CENTRO, "--out", copy, "--to-units", "cm/s2")
    (warning,) = warnings_of(EL_CENTRO, str(copy))
    assert "copy repeats elcentro_1940_180" in warning
    doubled = {"file": str(copy), "scale": 2}
    assert not warnings_of(EL_CENTRO, doubled)
    assert warnings_of(EL_CENTRO, doubled, intensity={"measure": "pga", "levels": [0.1, 0.2]})
    assert not warnings_of(str(ROOT / "records" / "p695_far_field" / "*.gz"))


@pytest.mark.parametrize(
    ("sign", "dt", "guise"),
    [
        (-1, 0.01, " with its sign reversed"),
        (1, 0.02, " at another step"),
        (-1, 0.004, " with its sign reversed at another step"),
    ],
)
def test_a_flipped_or_resampled_copy_is_a_repeat(tmp_path, sign, dt, guise):
    (record,) = seisfrag.read_records(EL_CENTRO)
    times = record.dt * np.arange(len(record.acceleration))
    values = sign * np.interp(np.arange(-1, times[-1], dt), times, record.acceleration, left=0)
    np.savetxt(tmp_path / "copy.txt", values)
    (warning,) = warnings_of(
        EL_CENTRO, {"file": str(tmp_path / "copy.txt"), "dt": dt, "units": "g"}
    )
    assert f"copy repeats elcentro_1940_180{guise}." in warning


def test_a_set_file_may_be_spaced_as_on_a_web_page(tmp_path):
    text = f"records:\n-\xa0file:\xa0{EL_CENTRO}\n\xa0\xa0scale:\xa02\n"
    (tmp_path / "set.yaml").write_text(text, "utf-8")
    assert warnings_of(str(tmp_path / "set.yaml"), {"file": EL_CENTRO, "scale": 2})
