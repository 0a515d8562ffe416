import csv
import gzip
import io
import pickle
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.sources import Sources
from seisfrag.base.units import Units
from seisfrag.motions.entries import AnyEntry, Listing, listed_motions, name_uniquely
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.motion import Request

SAMPLES = Path(__file__).parent / "formats" / "samples"
RECORDS = Path(__file__).parents[2] / "records"
ENTRIES = TypeAdapter(tuple[AnyEntry, ...])
PEAK = 144 / 980.665  # g, of each sample file's first channel
AT2 = (SAMPLES / "peer_west2.AT2").read_bytes()
UP = AT2.replace(b", 067", b", UP")


def build(*entries, folder=SAMPLES, stored=None):
    mean = Inputs(1, {"a": np.array([0.2]), "s": np.ones(1)})
    given, sources = enumerate(ENTRIES.validate_python(entries)), Sources(folder)
    listings = [Listing(entry, ("records", index), sources) for index, entry in given]
    return tuple(name_uniquely(listed_motions(listings, mean, stored)))


def names(*entries, folder=SAMPLES):
    return [motion.name for motion in build(*entries, folder=folder)]


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def peaks(entry, gauge=None, levels=None, amplitudes=None, **variables):
    """The peak ground acceleration (g) and the intensity of two runs, in a study in cm."""
    inputs = Inputs(2, {name: np.array(v) for name, v in variables.items()}, Units(length="cm"))
    arrays = [None if each is None else np.array(each) for each in (levels, amplitudes)]
    request = Request(inputs, np.arange(2), np.arange(2), gauge, *arrays)
    excitation, intensity = build({"file": "usgs.smc", **entry})[0].excitation(request)
    return np.abs(excitation.acceleration[:, excitation.columns] * excitation.scales).max(
        0
    ) / 980.665, intensity


def test_an_amplitude_may_be_random_or_zero():
    pga = Gauge("pga", "g")
    np.testing.assert_allclose(peaks({"scale": "s"}, pga, s=[0.0, 2.0]), [[0, 2 * PEAK]] * 2)
    np.testing.assert_allclose(peaks({"pga": "a"}, pga, a=[0.0, 0.4]), [[0, 0.4]] * 2)
    np.testing.assert_allclose(peaks({"pga": 0.1}, amplitudes=[0.2, 0.3])[0], [0.2, 0.3])
    assert np.isnan(peaks({})[1]).all()
    with pytest.raises(InputError, match="must be zero or more"):
        peaks({"scale": "s"}, s=[1.0, -0.1])


@pytest.mark.parametrize("scale", ["g", 981])
def test_a_scale_meant_to_convert_units_is_refused(scale):
    with pytest.raises(InputError, match="converted to the study's units without it"):
        build({"file": "peer_west2.AT2", "scale": scale})


def test_a_glob_passes_over_notes_but_not_over_a_damaged_record(tmp_path):
    (tmp_path / "a.AT2").write_bytes(AT2)
    (tmp_path / "README.md").write_text("One record.")
    (tmp_path / "metadata.csv").write_text("name,magnitude\na,6.5\nb,7.1\nc,6.9\n")
    assert names("*", folder=tmp_path) == ["a"]
    (tmp_path / "b.AT2").write_bytes(AT2[:-40])
    with pytest.raises(InputError, match="truncated"):
        names("*", folder=tmp_path)


def test_a_peak_typed_in_gal_is_refused():
    noise = {"synthetic": "white_noise", "duration": 10}
    for entry in ({"file": "peer_west2.AT2"}, noise):
        with pytest.raises(InputError, match=r"records\.0\.pga: no ground motion peaks at 350 g"):
            build(entry | {"pga": 350})


def test_a_level_sets_the_intensity_unless_it_is_a_plain_scale():
    np.testing.assert_allclose(peaks({"scale": 3}, Gauge("pga", "g"), [0.1, 0.5]), [[0.1, 0.5]] * 2)
    scaled = peaks({"scale": 3}, Gauge("scale", ""), [1.0, 2.0])
    np.testing.assert_allclose(scaled, [[3 * PEAK, 6 * PEAK], [1, 2]])
    weak, strong = peaks({}, Gauge("arias", "m/s"), [1.0, 4.0])[0]
    assert strong == pytest.approx(2 * weak)
    with pytest.raises(InputError, match="cannot be scaled to a magnitude"):
        build("usgs.smc")[0].prepared(Gauge("magnitude", ""), (6.0, 7.0))


@pytest.mark.parametrize(
    ("file", "component", "expected"),
    [
        ("afad.txt", "ew", ["afad_E-W"]),
        ("afad.txt", 2, ["afad_E-W"]),
        ("afad.txt", "U-D", ["afad_U-D"]),
        ("afad.txt", "horizontal", ["afad_N-S", "afad_E-W"]),
        ("csmip.V2", "090", ["csmip.V2_90"]),
        ("csmip.V2", 0, ["csmip.V2_0"]),
        ("cosmos.V2c", "HNE", ["cosmos.V2c_90"]),
        ("cosmos.V2c", "chan 1", ["cosmos.V2c_360"]),
        ("peer*.AT2", 67, ["peer_west2"]),
    ],
)
def test_a_component_is_chosen_by_name_or_position(file, component, expected):
    assert names({"file": file, "component": component}) == expected


@pytest.mark.pitfall("An empty glob is an error before any run")
@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("afad.txt", "afad.txt: has several components: N-S, E-W, U-D (vertical)"),
        ({"file": "afad.txt", "component": "N90E"}, "no component 'N90E'. Choose from N-S"),
        ({"file": "usgs.smc", "component": 90}, "no component '90'. Choose from 360"),
        ("nothing/*.AT2", "no file matches 'nothing/*.AT2'"),
        ("peer_west.AT2", "Did you mean 'peer_west2.AT2'?"),
        ({"file": "afad.txt", "component": "NS", "across": "UD"}, "afad_U-D is vertical"),
        ({"file": "afad.txt", "component": "NS", "across": "NS"}, "in both directions"),
        ({"file": "peer*", "across": "usgs.smc"}, "names 1 components for 2 records"),
        ({"file": "usgs.smc", "across": "usgs_uneven.smc"}, "steps of 0.01 and 0.005 s"),
        ({"file": "usgs.smc", "lowpass": 60}, "nothing above 50 Hz"),
    ],
)
def test_a_fault_is_placed_at_its_entry(entry, cause):
    with pytest.raises(InputError) as refused:
        build("usgs.smc", entry)
    assert cause in str(refused.value)
    assert refused.value.key[:2] == ("records", 1)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"file": "a", "scale": 1, "pga": 0.3}, "both set the amplitude"),
        ({"file": "a", "units": "cm/s"}, "not a unit of acceleration"),
        ({"file": "a", "pga": "0.3*g"}, "already in g"),
        ({"file": "a", "highpass": 5, "lowpass": 1}, "must be below"),
        ({"file": "a", "trim": [0.9, 0.1]}, "must be below"),
        ({"type": "white_noise"}, "unknown key 'type'"),
        (3, "expected a path"),
    ],
)
def test_a_wrong_entry_does_not_validate(entry, cause):
    with pytest.raises(ValidationError, match=cause):
        ENTRIES.validate_python([entry])


def test_a_vertical_component_is_taken_only_by_name(tmp_path):
    (tmp_path / "a.AT2").write_bytes(AT2)
    (tmp_path / "b.AT2").write_bytes(UP)
    (motion,) = build("*.AT2", folder=tmp_path)
    assert motion.records[0].notes == ("left out as vertical: b.AT2",)
    with pytest.raises(InputError, match="UP is vertical"):
        build("b.AT2", folder=tmp_path)
    assert names({"file": "*.AT2", "component": "up"}, folder=tmp_path) == ["b"]


@pytest.mark.pitfall("Paths with spaces and accents work")
def test_any_path_works_and_names_are_unique(tmp_path):
    folder = tmp_path / "año [1985]"
    for name in ("sismo ñ/a.AT2", "b/a.AT2", "b/a_2.AT2", "b/c[1].AT2"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(AT2)
    found = names("sismo ñ\\a.AT2", "**/a*.AT2", "b/c[1].AT2", folder=folder)
    assert found == ["a", "a_3", "a_2", "a_4", "c[1]"]


def test_a_second_component_is_scaled_as_the_first():
    (motion,) = build({"file": "afad.txt", "component": "NS", "across": "EW", "pga": 0.4})
    excitation, _ = motion.excitation(Request(Inputs(1), np.arange(1), np.arange(1)))
    assert np.abs(excitation.across).max() * excitation.scales[0] == pytest.approx(0.2 * 9.80665)


def test_a_shorter_second_component_is_followed_by_rest():
    (motion,) = build({"file": "usgs.smc", "across": "usgs_uneven.smc", "dt": 0.01})
    excitation, _ = motion.excitation(Request(Inputs(1), np.arange(1), np.arange(1)))
    assert excitation.across.shape == excitation.acceleration.shape == (20, 1)
    assert not excitation.across[9:].any()


def test_stored_records_stand_in_for_the_files(tmp_path):
    entries = (
        "peer*",
        {"synthetic": "white_noise", "s0": 0.01, "duration": 1, "count": 2},
        {"file": "afad.txt", "component": "NS", "across": "EW", "baseline": "linear"},
        "peer_old.AT2",
    )
    first = pickle.loads(pickle.dumps(build(*entries)))
    assert [motion.entry for motion in first] == [0, 0, 1, 1, 2, 3]
    stored = [record for motion in first for record in motion.records]
    for was, now in zip(first, build(*entries, folder=tmp_path, stored=stored), strict=True):
        assert was.name == now.name
        for before, after in zip(was.records, now.records, strict=True):
            np.testing.assert_array_equal(before.acceleration, after.acceleration)


def test_an_archive_is_read_as_downloaded(tmp_path):
    members = {
        "set/b.AT2.gz": gzip.compress(AT2),
        "set/a.AT2": AT2,
        "set/a.VT2": AT2.replace(b"ACCELERATION", b"VELOCITY"),
        "set/a-UP.AT2": UP,
        "_SearchResults.csv": b"rsn,magnitude\n6,6.95\n",
        "__MACOSX/set/._a.AT2": b"\0\5\26\7",
        "figure.png": b"\x89PNG\0\0\1",
        "station.zip": zipped({"c.EW": (SAMPLES / "knet.EW").read_bytes()}),
    }
    (tmp_path / "download.zip").write_bytes(zipped(members))
    assert names("download.zip", folder=tmp_path) == ["a", "b", "c.EW"]
    assert names("download.zip/set/b*", folder=tmp_path) == ["b"]
    with pytest.raises(InputError, match="holds no record that matches 'd'"):
        build("download.zip/d", folder=tmp_path)


def test_an_archive_gives_the_processed_volume_and_not_its_raw_twin(tmp_path):
    volumes = {name: (SAMPLES / name).read_bytes() for name in ("csmip.V1", "csmip.V2")}
    (tmp_path / "a.zip").write_bytes(zipped(volumes))
    assert names({"file": "a.zip", "component": 90}, folder=tmp_path) == ["csmip.V2_90"]


def test_an_archive_of_plain_text_passes_over_its_notes(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({"README.txt": b"Set 1 of 2", "x.txt": b"0.1\n-0.1\n"}))
    assert names({"file": "a.zip", "units": "g", "dt": 0.01}, folder=tmp_path) == ["x"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"a.AT2": AT2})[:-30], "truncated or damaged zip"),
        (zipped({"a.AT2": AT2, "b.AT2": AT2[:-80]}), "a.zip/b.AT2, line 7: is truncated"),
        (zipped({}), "holds no record"),
        (zipped({"[Content_Types].xml": b"<x/>"}), "is an Office document"),
        (zipped({"a": bytes(600_000), "b": bytes(600_000)}), "limit of 1 MiB"),
        (zipped({name: gzip.compress(bytes(600_000)) for name in "ab"}), "limit of 1 MiB"),
        (zipped({"b": zipped({"c": zipped({"d": zipped({"e": AT2})})})}), "3 archives deep"),
        (zipped({str(number): b"1" for number in range(21)}), "limit of 20 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_is_refused(tmp_path, monkeypatch, data, cause):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 20)
    (tmp_path / "a.zip").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        build("a.zip", folder=tmp_path)


def test_the_far_field_set_is_22_pairs_with_the_peaks_of_fema_p695():
    folder = RECORDS / "p695_far_field"
    motions = build({"file": "*a_*.gz", "across": "*b_*.gz"}, folder=folder)
    larger = [max(np.abs(each.acceleration).max() for each in m.records) for m in motions]
    # PGAmax of the first three pairs and the last, as the fema_p695 package tabulates it.
    assert np.round(larger, 2)[[0, 1, 2, 21]].tolist() == [0.52, 0.48, 0.82, 0.35]
    rows = csv.DictReader((folder / "metadata.csv").read_text().splitlines())
    assert [row["file"] for row in rows] == [each.file for m in motions for each in m.records]


def test_el_centro_is_read_under_any_name(tmp_path):
    shutil.copy(RECORDS / "elcentro_1940_180.AT2", tmp_path / "motion.csv")
    (motion,) = build("motion.csv", folder=tmp_path)
    assert (motion.points, motion.dt) == (5372, 0.01)
    assert np.abs(motion.records[0].acceleration).max() == pytest.approx(2.753663 / 9.80665)
