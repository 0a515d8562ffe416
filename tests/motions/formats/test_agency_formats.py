"""Each file in samples/ holds WAVE, then WAVE/2 and -WAVE/4 if it has three channels."""

import csv
import gzip
import io
import itertools
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from seisfrag.base.errors import InputError
from seisfrag.motions.formats.reading import Reader, documents_beside, parse

SAMPLES = Path(__file__).parent / "samples"
GALS = 980.665
WAVE = 12.0 * np.array([0, 1, -3, 7, -10, -9, 5, 12, -2, -6, 4, 3, -1, 2, -5, 1, 3, -2, 1, -1])
# The format, then the components, of which a vertical one is starred.
EXPECTED = {
    "peer_west2.AT2": ("PEER AT2", "067"),
    "peer_old.AT2": ("PEER AT2", "090"),
    "cosmos.V2c": ("COSMOS", "360 HNZ* 90"),
    "csmip.V1": ("CSMIP V1", "360 UP* 90"),
    "csmip.V2": ("CSMIP V2", "90 UP* 0"),
    "renadic.v1": ("RENADIC", "EW V* NS"),
    "usgs.smc": ("USGS SMC", "360"),
    "knet.EW": ("K-NET", "E-W"),
    "esm.ASC": ("ESM", "HNE"),
    "itaca.cor.acc": ("ITACA", "NS"),
    "asa.011": ("ASA 2.0", "N90E V* N00E"),
    "geonet.V2A": ("GeoNet", "S16W Up* S74E"),
    "afad.txt": ("AFAD", "N-S E-W U-D*"),
    "cwb.dat": ("CWB", "U* N E"),
    "usc.y0a": ("USC", "N10W"),
    "usc.s0a": ("USC", "N10W"),
    "bhrc.V1": ("BHRC", "L1 V2* T3"),
    "knet.csv": ("K-NET CSV", "N-S E-W U-D*"),
    "columns.csv": ("text", "NS vertical* EW"),
}


def open_file(path, file):
    return Reader().parse(path.read_bytes(), file, documents_beside(path))


def sample(name, old="", new=""):
    data = (SAMPLES / name).read_bytes()
    assert old.encode() in data
    return data.replace(old.encode(), new.encode())


def read(data, units=None, dt=None):
    return [
        contents.record(channel, units, dt)
        for contents in parse(data, "record.xyz")
        for channel in contents.channels
    ]


def assert_is_the_wave(records, name):
    rounding = (
        0.05 if name in ("renadic.v1", "usc.y0a") else 0.001
    )  # cm/s², of the digits that the file keeps
    for record, factor in zip(records, (1, 0.5, -0.25), strict=False):
        assert record.dt == 0.01
        np.testing.assert_allclose(record.acceleration * GALS, factor * WAVE, atol=rounding)


@pytest.mark.pitfall("Go by content, not by extension")
@pytest.mark.pitfall("COSMOS gives dt in real header value 62")
@pytest.mark.pitfall("velocity and displacement blocks between the channels")
@pytest.mark.pitfall("GeoNet is in mm/s²; RENADIC data are in g/10")
@pytest.mark.pitfall("Fixed-width values can touch")
@pytest.mark.parametrize("name", EXPECTED)
def test_every_format_gives_its_channels_in_order(name):
    records = read(sample(name))
    components = " ".join(record.component + "*" * record.vertical for record in records)
    assert (records[0].format, components) == EXPECTED[name]
    assert_is_the_wave(records, name)
    assert not any(record.warnings for record in records)


SAVED = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CRCRLF": lambda text: text.replace("\n", "\r\r\n").encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines around": lambda text: f"\n{text}\n\n\x1a".encode(),
    "zero bytes after": lambda text: text.encode() + bytes(300),
    "lower case": lambda text: text.lower().encode(),
}


@pytest.mark.pitfall("AT2 has two header styles")
@pytest.mark.parametrize("name", EXPECTED)
def test_the_way_a_file_was_saved_changes_nothing(name):
    for save in SAVED.values():
        records = read(save(sample(name).decode("latin-1")))
        assert len(records) == len(EXPECTED[name][1].split())
        assert_is_the_wave(records, name)


@pytest.mark.pitfall("a truncated file is named as such")
@pytest.mark.parametrize("name", [name for name in EXPECTED if not name.endswith(".csv")])
def test_a_file_cut_anywhere_gives_no_wrong_value(name):
    data = sample(name)
    for size in [*range(1, len(data), 37), *range(len(data) - 40, len(data))]:
        try:
            records = read(data[:size])
        except InputError as error:
            assert size < 0.8 * len(data) or "truncated" in str(error), (size, error)
        else:
            assert_is_the_wave(records, name)  # what was cut is whole channels, or mere padding


@pytest.mark.pitfall("A velocity file, a spectrum or an all-zero record is refused")
@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("peer_west2.AT2", "ACCELERATION TIME", "VELOCITY TIME", "holds velocities"),
        ("peer_old.AT2", "ACCELERATION TIME", "DISPLACEMENT TIME", "holds displacements"),
        ("peer_west2.AT2", "UNITS OF G", "UNITS OF CM/S", "holds velocities"),
        ("usgs.smc", "2 CORRECTED ACCELEROGRAM", "3 VELOCITY", "holds velocity data"),
        ("usgs.smc", "2 CORRECTED ACCELEROGRAM", "5 RESPONSE SPECTRA", "response spectra"),
        ("esm.ASC", "ACCELERATION", "ACCELERATION RESPONSE SPECTRUM", "response spectrum"),
        ("esm.ASC", "ACCELERATION", "VELOCITY", "holds velocity data"),
        ("itaca.cor.acc", "Accelaration time", "Velocity time", "holds velocity data"),
        ("cosmos.V2c", "Corrected acceleration", "Velocity data", "holds velocity data"),
        ("cosmos.V2c", "cm/sec2(04)", "counts (50)", "raw counts"),
        (
            "csmip.V2",
            "CORRECTED ACCELEROGRAM  ",
            "RESPONSE AND FOURIER AMPLITUDE SPECTRA",
            "spectra",
        ),
        ("cwb.dat", "gal.", "cm/s", "holds velocities"),
        ("peer_west2.AT2", "NPTS=     20", "NPTS=     15", "holds 20 values, but its header"),
        ("peer_west2.AT2", "DT=   .0100", "DT=   .0000", "gives '.0000' as the time step"),
        ("peer_west2.AT2", "1.2236595E-02 -3.67", "          NaN -3.67", "line 5: 'NaN' is not"),
        ("csmip.V2", "  -120.000", "  ********", "line 6: '********' is not"),
        ("knet.EW", "Time(s)  0.2", "Time(s)  0.08", "holds more than the 8 values"),
        ("esm.ASC", "cm/s^2", "", "does not state its units"),
        ("afad.txt", "SAMPLING INTERVAL", "INTERVAL", "lacks the time step"),
    ],
)
def test_a_wrong_file_is_refused_with_the_cause(name, old, new, cause):
    with pytest.raises(InputError) as refused:
        read(sample(name, old, new))
    assert cause in str(refused.value)
    assert refused.value.file == "record.xyz"


@pytest.mark.pitfall("Uncorrected SMC can be unevenly spaced time–value pairs")
def test_an_unevenly_spaced_file_is_resampled_and_says_so():
    (record,) = read(sample("usgs_uneven.smc"), dt=0.01)
    np.testing.assert_allclose(
        record.acceleration * GALS, [0, 10, 20, 30, -20, -10, 0, 10, 0], atol=1e-9
    )
    assert "resampled to 0.01 s from 6 unevenly spaced points" in record.notes[0]
    assert read(sample("usgs_uneven.smc"))[0].dt == 0.005


@pytest.mark.pitfall("ASA 2.0 files hold one or two more rows than their header says")
def test_asa_keeps_the_rows_past_its_count():
    assert_is_the_wave(read(sample("asa.011", "20/20/20", "18/18/18")), "asa.011")


def test_asa_decimation_counts_only_where_the_duration_shows_it():
    decimated = sample("asa.011", "DECIMACION                   : 1", "DECIMACION : 2")
    assert read(decimated)[0].dt == 0.01
    assert read(decimated.replace(b"/0.20", b"/0.40"))[0].dt == 0.02


def test_usc_pairs_may_be_uneven():
    (record,) = read(sample("usc.y0a", "  0.010  0.122", "  0.004  0.122"), dt=0.01)
    assert "unevenly spaced" in record.notes[0]
    assert record.acceleration[1] * GALS == pytest.approx(12 - 48 * 6 / 16, abs=0.05)


def test_cosmos_may_close_as_csmip_does_and_be_in_micro_g():
    closed = re.sub(rb"End-of-data.*", b"/&", sample("cosmos.V2c"))
    assert_is_the_wave(read(closed), "cosmos.V2c")
    small = read(sample("cosmos.V2c", "cm/sec2(04)", "micro-g(12)"))[0]
    np.testing.assert_allclose(small.acceleration, WAVE * 1e-6)


@pytest.mark.parametrize("mark", ["999999.9", "9999.999", "99.99999"])
def test_geonet_marks_of_no_data_are_dropped_at_the_ends_only(mark):
    padded = sample("geonet.V2A", "     0.0   120.0", f"{mark}   120.0")
    padded = padded.replace(b"   120.0  -120.0\n", f"   120.0{mark}\n".encode())
    record = read(padded)[0]
    np.testing.assert_allclose(record.acceleration * GALS, WAVE[1:-1])
    assert "1 at its start and 1 at its end" in record.notes[0]
    with pytest.raises(InputError, match=f"line 27: has a gap: {mark}"):
        read(sample("geonet.V2A", "   840.0", mark))


def test_an_agencys_mark_of_a_problem_is_passed_on():
    flagged = sample("usgs.smc", "        20    -32768", "        20         1")
    assert "problem" in read(flagged)[0].warnings[0]


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("esm.ASC", "S^2: 144.000000", "S^2: 170.50", "170.50 cm/s2, but read in cm/s2"),
        ("knet.EW", "144.000", "14.400", "14.400 cm/s2"),
        ("geonet.V2A", "peak   1440.0", "peak   2000.0", "2000.0 mm/s2"),
        ("usc.s0a", "144.00000", "100.00000", "100.00000 cm/s2"),
    ],
)
def test_a_peak_unlike_the_headers_is_warned_of(name, old, new, said):
    (warning,) = read(sample(name, old, new))[0].warnings
    assert said in warning
    assert "values peak at 144" in warning


def test_kik_net_channel_numbers_are_directions():
    (record,) = read(sample("knet.EW", "E-W", "6"))
    assert (record.component, record.vertical) == ("UD2", True)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"units": "cm/s2"}, "is in g, not cm/s2"),
        ({"dt": 0.02}, "step is 0.01 s, but 'dt' is 0.02"),
    ],
)
def test_units_or_a_step_that_contradict_the_file_are_refused(given, cause):
    assert_is_the_wave(read(sample("peer_old.AT2"), "g", 0.01), "peer_old.AT2")
    with pytest.raises(InputError, match=cause):
        read(sample("peer_old.AT2"), **given)


def seismology_file(kind, values, channel="HNE", **header):
    obspy = pytest.importorskip("obspy")
    stats = {"network": "XX", "station": "TEST", "channel": channel, "delta": 0.01, **header}
    stream = io.BytesIO()
    obspy.Trace(values, stats).write(stream, kind)
    return stream.getvalue()


def station_xml(unit, sensitivity=200000, depth=0, dip=0):
    place = "<Latitude>0</Latitude><Longitude>0</Longitude><Elevation>0</Elevation>"
    return f"""<?xml version="1.0"?>
        <FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1">
        <Source>test</Source><Created>2000-01-01T00:00:00</Created><Network code="XX">
        <Station code="TEST">{place}<Site><Name>Bench</Name></Site>
        <Channel code="HNE" locationCode="">{place}<Depth>{depth}</Depth><Dip>{dip}</Dip>
        <Response><InstrumentSensitivity><Value>{sensitivity}</Value><Frequency>1</Frequency>
        <InputUnits><Name>{unit}</Name></InputUnits><OutputUnits><Name>COUNTS</Name></OutputUnits>
        </InstrumentSensitivity></Response></Channel></Station></Network></FDSNStationXML>"""


def test_miniseed_counts_need_the_station_file_beside_them(tmp_path):
    path = tmp_path / "trace"
    path.write_bytes(seismology_file("MSEED", (2000 * WAVE).astype(np.int32)))
    with pytest.raises(InputError, match="is in counts, and no StationXML"):
        open_file(path, "trace")
    (tmp_path / "station.xml").write_text(station_xml("M/S"))
    with pytest.raises(InputError, match="holds readings in M/S"):
        open_file(path, "trace")
    (tmp_path / "station.xml").write_text(station_xml("M/S**2"))
    (contents,) = open_file(path, "trace")
    assert_is_the_wave([contents.record(contents.channels[0], None, None)], "trace")


@pytest.mark.parametrize(
    ("unit", "described", "vertical", "place"),
    [
        ("nm/s**2", {"sensitivity": 2e-4}, False, ""),
        ("um/s**2", {"sensitivity": 0.2, "depth": 3}, False, ""),
        ("M/S**2", {"dip": -90}, True, ""),
        ("M/S**2", {"dip": 90}, True, ""),
        ("M/S**2", {"depth": 155}, False, "155 m deep"),
    ],
)
def test_the_station_file_gives_the_unit_the_dip_and_the_depth(
    tmp_path, unit, described, vertical, place
):
    (tmp_path / "trace").write_bytes(seismology_file("MSEED", (2000 * WAVE).astype(np.int32)))
    (tmp_path / "station.xml").write_text(station_xml(unit, **described))
    (contents,) = open_file(tmp_path / "trace", "trace")
    (channel,) = contents.channels
    assert (channel.vertical, channel.place) == (vertical, place)
    assert_is_the_wave([contents.record(channel, None, None)], "trace")


def test_sac_needs_units_and_must_be_acceleration():
    values = (WAVE / 100).astype(np.float32)
    assert_is_the_wave(read(seismology_file("SAC", values), "m/s2"), "sac")
    assert read(seismology_file("SAC", values, "HNZ"), "m/s2")[0].vertical
    with pytest.raises(InputError, match="does not state its units"):
        read(seismology_file("SAC", values))
    with pytest.raises(InputError, match="holds velocities"):
        read(seismology_file("SAC", values, sac={"idep": 7}), "m/s2")


@pytest.mark.parametrize("kind", ["MSEED", "SAC"])
def test_a_cut_binary_file_is_refused(kind):
    data = seismology_file(kind, np.tile(WAVE / 100, 100).astype(np.float32))
    with pytest.raises(InputError, match="truncated"):
        read(data[:-1000], "m/s2")


def test_without_obspy_the_package_to_install_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match="pip install obspy"):
        read(b"000001D TEST " + bytes(500))


# What a user must add for the real files that do not describe themselves.
UNSTATED = {
    "elcentro_NS_full.dat": ("g", None),
    "elcentro.txt": ("m/s2", 0.02),
    "elcentro_cr_only.txt": ("g", 0.02),
    "ELCENTRO_gbk.txt": ("cm/s2", 0.02),
    "elcentro.csv": ("g", None),
    "24_ROM250489NS.csv": ("cm/s2", 0.01),
    "sct190985.txt": ("g", None),
    "94_AL250489EW.csv": ("cm/s2", 0.005),
    "95_CJ250489EW.csv": ("cm/s2", 0.005),
    "20190706031952.CJ.T001230.HNE.sac": ("g", None),
}


@pytest.mark.parametrize("folder", ["formats", "records/mexico"])
def test_real_files_agree_with_their_manifest(shared, folder):
    pytest.importorskip("obspy")
    folder = shared / "data" / folder
    rows = csv.DictReader((folder / "manifest.csv").read_text().splitlines())
    for file, group in itertools.groupby(rows, lambda row: row["file"]):
        expected, path = list(group), folder / file
        if not expected[0]["npts"]:
            with pytest.raises(InputError, match=r"not a record|holds a spectrum"):
                open_file(path, file)
            continue
        (contents,) = open_file(path, file)
        for channel, row in zip(contents.channels, expected, strict=True):
            if path.name in UNSTATED:
                with pytest.raises(InputError, match="units"):
                    contents.record(channel, None, None)
            record = contents.record(channel, *UNSTATED.get(path.name, (None, None)))
            if row["dt_s"]:
                assert (len(record.acceleration), record.dt) == (
                    int(row["npts"]),
                    float(row["dt_s"]),
                )
            else:
                assert f"from {row['npts']} unevenly spaced points" in record.notes[-1]
            if row["pga_m_s2"]:
                peak = np.abs(record.acceleration).max() * 9.80665
                assert peak == pytest.approx(float(row["pga_m_s2"]), rel=1e-5), file
