"""Feed mutated files to seisfrag's own parsers for a bounded time.

    python tools/fuzz.py --seconds 60 [--seed 0] [--only record,study]

A parser must answer with a result or an InputError, within a few seconds. Anything else is a
finding: its input is saved under build/fuzz/, and the exit status is 1. The same seed makes the
same inputs in the same order. It needs a POSIX system, for its timer.
"""

import argparse
import contextlib
import functools
import gzip
import io
import itertools
import json
import random
import re
import resource
import signal
import sys
import tarfile
import tempfile
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

import numpy as np
import openpyxl
import pairings

import seisfrag
from seisfrag.base.conditions import parse_condition
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.expressions import parse_expression
from seisfrag.base.sources import Sources
from seisfrag.base.tables import read_table
from seisfrag.base.text import decode
from seisfrag.base.units import Units
from seisfrag.cli.commands.fit import command as fit_command
from seisfrag.cli.commands.record.inputs import validate
from seisfrag.importers.drain.writing import import_deck
from seisfrag.importers.opensees.importing import Options, import_model
from seisfrag.importers.opensees.raw import RawModel
from seisfrag.importers.opensees.recording.recorder import Recorder
from seisfrag.importers.opensees.recording.replay import loaded_model
from seisfrag.importers.opensees.recording.running import record as record_script
from seisfrag.importers.opensees.recording.words import CommandError, from_text
from seisfrag.importers.opensees.remarks import Place
from seisfrag.motions.formats.reading import parse
from seisfrag.motions.pools.events import read_metadata
from seisfrag.motions.pools.flatfiles import read_flatfile
from seisfrag.motions.pools.screening import Limits
from seisfrag.motions.record_file import RecordFile
from seisfrag.motions.selection import select
from seisfrag.motions.targets.target import AnyTarget

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests" / "motions" / "formats" / "samples"
PATIENCE = 2.0  # CPU seconds for one input
MEMORY = 4 * 2**30  # bytes

NUMBER = rb"-?[\d.]+(?:[eE][-+]?\d+)?"
NUMBERS = (
    b"0 -0 -1 1 2 0.5 1e-320 1e-30 1e30 1e308 -1e308 1e999 nan inf 99999 99999999999999".split()
)
TOKENS = [
    *NUMBERS,
    *b"\" ' , ; : # % - + * ** ^ / ( ) [ ] { } = >= . \\ g".split(),
    *b"&a *a !!set <<: ~ null true [] {}".split(),
    *(b"\n", b"\r", b"\t", b" ", b"\0", b"\xff\xfe", "²٣é−".encode(), b"9**9**9", b"9" * 5000),
]

SDOF = {"structure": {"type": "sdof", "mass": 1, "period": 0.8}}
TABLES = [
    b"Title\n# note\nlevel (g),runs,exceedances\n0.1,40,0\n0.3,40,5\n0.6,40,22\n1.2,40,39\n",
    b'"record";"level";"drift"\n;g;-\nA;0,1;0,004\nA;0,4;0,03\nB;0,1;0,011\nB;0,4;0,009\nend\n',
    b"t\ta\n0.0\t1.5D-3\n0.01\t-2.5D-3\n0.02\t1.0D-3\n",
]
FITS = [
    b"drift\nrecord,Sa=0.2,Sa=0.4,Sa=0.8\nA,0.004,0.02,collapse\nB,0.011,0.009,0.03\nC,0,0,1\n",
    b"record,capacity,converged,way\nA,0.8,yes,x\nB,>2.5,yes,y\nC,1.1,no,x\nD,1.4,yes,y\n",
    b"PGA (g),slight (%),severe (%)\n0.1,4,0.1\n0.3,61,12\n0.9,99,78\n",
    b"limit_state,median,dispersion\nslight,0.2,0.4\nsevere,0.7,0.5\n",
]
HAZARDS = [
    b"pga (g),annual_rate\n0.05,2e-2\n0.1,6e-3\n0.4,4e-4\n1.0,0\n",
    b"#,,,,\"investigation_time=50.0, imt='PGA'\"\nlon,lat,depth,poe-0.1,poe-0.4\n1,2,0,0.3,0.02\n",
    b"name,lon,lat,0.1,0.2,0.4\nSite,-122.0,38.0,6e-3,2e-3,4e-4\n",
    b"# Peak ground acceleration\nlevel m/s2,PoE in 50 yr %\n0.5,60\n1,25\n4,2\n",
    b"lat,lon,vs30,period,statistic,annual poe - 0.1 g,annual poe - 0.4 g,annual poe - 1 g\n"
    b"-41,174,400,PGA,mean,0.02,0.001\n-41,174,400,SA(1.0),0.9,0.03,0.002,1e-4\n",
    b'{"response": [{"metadata": {"imt": {"value": "PGA"}, "xvals": [0.1, 0.4]}, '
    b'"data": [{"component": "Total", "yvals": [0.02, 0.001]}]}]}',
]
SCENARIOS = [
    b'#,"investigation_time=50.0"\nimt,iml,poe,mag,dist,mean\n'
    b"SA(1.0),0.3,0.02,6.5,10,0.01\nSA(1.0),0.3,0.02,7.5,30,0.004\nPGA,0.4,0.02,6.5,10,0.01\n",
    b"period,median (g),dispersion\n0,0.2,0.6\n0.2,0.5,0.62\n2,0.08,0.7\n",
    b"#,\"imt='SA', investigation_time=50, poe='0.05', iml='0.3'\"\nmag,dist,poe\n6.5,10,0.01\n",
    "r, r̅, m, m̅, Σε\n10, 9, 5.7, 5.74, T\n10, 7, 6.5, 6.51, 60\n30, 27, 7.9, 7.8, 40\n".encode(),
    b"Return period:  2475.0 yrs\n1.0 s SA ground motion:  0.67 g\n",
]
SET_FILE = b"""level: 0.3
return_period: 475
measure: pga
combine: first
records:
- {file: ../records/elcentro_1940_180.AT2, scale: 1.1}
target: {periods: [0.2, 1], psa: [0.6, 0.3], dispersion: [0.3, 0.5]}
"""
SHEET = "xl/worksheets/sheet1.xml"
PUSHED = {"variables": {"x": 1}, "analysis": {"type": "pushover", "max_roof_displacement": 0.05}}
STICK = b"""model basic -ndm 1 -ndf 1
node 0 0.0
fix 0 1
node 1 0.0 -mass 20.0
node 2 0.0 -mass 20.0
node 3 0.0 -mass 15.0
uniaxialMaterial Steel02 1 90.0 9000.0 0.02 18.0 0.925 0.15
uniaxialMaterial Hysteretic 2 50.0 0.01 60.0 0.05 -50.0 -0.01 -60.0 -0.05 0.5 0.5 0.0 0.0
uniaxialMaterial ViscousDamper 3 20000.0 60.0 0.5
uniaxialMaterial MinMax 4 2 -min -0.2 -max 0.2
uniaxialMaterial Parallel 5 4 3 -factors 1.5 1.0
uniaxialMaterial SelfCentering 6 6000.0 300.0 40.0 0.6
element zeroLength 1 0 1 -mat 1 -dir 1 -doRayleigh 1
element zeroLength 2 1 2 -mat 5 -dir 1 -doRayleigh 1
element zeroLength 3 2 3 -mat 6 -dir 1 -doRayleigh 1
eigen 2
nodeEigenvector 1 1 1
rayleigh 0.3 0.0 0.002 0.0
timeSeries Path 1 -filePath ground.txt -dt 0.01 -factor 9.81
pattern UniformExcitation 1 1 -accel 1
analysis Transient
analyze 100 0.01
"""
TOML = b"""[variables]
R = {dist = "lognormal", mean = 3, cov = 0.1}
S = {dist = "gumbel", mean = 1, std = 0.3, min = 0}
[limit_states]
fails = "S >= R"
[[method]]
type = "mc"
samples = 100
"""


def saved(folder: Path, name: str, data: bytes) -> str:
    (folder / name).write_bytes(data)
    return str(folder / name)


def record(data: bytes, folder: Path) -> None:
    for contents in parse(data, "input"):
        for channel in contents.channels:
            read = contents.record(channel, channel.unit or "g", channel.dt or 0.01)
            assert np.isfinite(read.acceleration).all() and read.dt > 0


def lists(data: bytes, folder: Path) -> None:
    """The input is each of the files that describe records, in turn."""
    for name in ("h1.AT2", "h2.AT2"):
        saved(folder, name, (SAMPLES / "peer_west2.AT2").read_bytes())
    saved(folder, "names", b"h1.AT2\nh2.AT2\n")
    saved(folder, "values", b"0.1\n-0.2\n")
    given = saved(folder, "_SearchResults.csv", data)
    for entry in (
        {"names": given},
        {"file": "h?.AT2"},
        {"file": "values", "times": given, "units": "g"},
        {"file": given, "columns": {"time": 1, "acceleration": [2]}, "units": "g"},
        *({"names": "names", key: given} for key in ("steps", "counts", "factors")),
    ):
        with contextlib.suppress(InputError):
            RecordFile(**entry).read(Sources(folder))


def table(data: bytes, folder: Path) -> None:
    sheet = read_table(data, "input")
    for column in range(min(sheet.width, 50)):
        with contextlib.suppress(InputError):
            assert np.isfinite(sheet.numbers(column)).sum() == len(sheet)


def expression(data: bytes, folder: Path) -> None:
    text = decode(data, "input")
    if re.search("[<>]", text):
        parse_condition(text)
    else:
        parsed = parse_expression(text)
        parsed.evaluate(dict.fromkeys(parsed.names, np.array([-1.0, 0.0, 2.0])))


def study(data: bytes, folder: Path) -> None:
    seisfrag.load(saved(folder, "input.yaml", data))


def toml(data: bytes, folder: Path) -> None:
    seisfrag.load(saved(folder, "input.toml", data))


def hazard(data: bytes, folder: Path) -> None:
    given = {"file": saved(folder, "input", data), "measure": "pga"}
    given |= {"values": "rates"} if data.startswith(b"name") else {}
    rest = {
        "records": [str(ROOT / "records" / "elcentro_1940_180.AT2")],
        "intensity": {"measure": "pga", "levels": [0.1, 0.2]},
        "limit_states": {"large": "displacement > 0.1"},
    }
    seisfrag.load({**SDOF, **rest, "hazard": given})


def stripes(data: bytes, folder: Path) -> None:
    limit = ["--limit", "drift >= 0.01"] if b"drift" in data else []
    limit += ["--hazard", saved(folder, "hazard", HAZARDS[0])] if b"median" in data else []
    with contextlib.redirect_stderr(io.StringIO()), contextlib.redirect_stdout(io.StringIO()):
        fit_command.main([saved(folder, "input", data), *limit], standalone_mode=False)


def cases(data: bytes, folder: Path) -> None:
    structure = {
        "type": "stick",
        "capacity": [["dy", 0.2], [1, 0.3]],
        "hysteresis": {"type": "clough"},
    }
    table = {"file": saved(folder, "input", data)}
    seisfrag.load({"variables": {"dy": 0.01}, "structure": structure, "cases": table})


def capacity(data: bytes, folder: Path) -> None:
    curve = {"capacity": saved(folder, "input", data), "hysteresis": {"type": "pinching4"}}
    seisfrag.load({"structure": {"type": "stick", **curve}})


def pushover(data: bytes, folder: Path) -> None:
    factors = {"participation": 1.3, "mass_ratio": 0.8, "weight": 5000}
    demand = {"type": "ec8", "spectrum": 1, "ground": "A", "ag": 0.2}
    seisfrag.load(
        {
            "structure": {
                "type": "capacity_curve",
                "file": saved(folder, "input", data),
                **factors,
            },
            "analysis": {"type": "capacity_spectrum", "demand": demand},
        }
    )


def run_table(data: bytes, folder: Path) -> None:
    hazus = {"building_type": "S1", "code": "high", "occupancy": "COM4"}
    given = {
        "structure": {"type": "run_table", "file": saved(folder, "input", data)},
        "intensity": {"measure": "pga"},
        "limit_states": {"large": "max_drift >= 0.01"},
        "hazard": {"levels": [0.01, 2], "annual_rates": [0.1, 1e-5], "demands": {"drift_1": 0.01}},
        "loss": {"hazus": hazus, "demolition": {}},
    }
    with contextlib.suppress(seisfrag.AnalysisError):  # every run may be marked as failed
        seisfrag.run(given, workers=1)


def loss_function(data: bytes, folder: Path) -> None:
    function = {"part": "structural", "file": saved(folder, "input", data)}
    structure = {"type": "sdof", "period": 1, "height": 3}
    noise = {"synthetic": "white_noise", "pga": 0.1, "duration": 1, "dt": 0.02}
    seisfrag.load({"structure": structure, "records": noise, "loss": {"functions": function}})


def spectrum(data: bytes, folder: Path) -> None:
    target = {"type": "table", "file": saved(folder, "input", data)}
    process = {"synthetic": "spectrum_compatible", "target": target, "duration": 10}
    seisfrag.load({**SDOF, "records": [process]})


def flatfile(data: bytes, folder: Path) -> None:
    with contextlib.suppress(InputError):
        read_metadata(data, "input")
    target = validate(AnyTarget, {"type": "asce7", "sds": 1, "sd1": 0.6, "tl": 8})
    pool = read_flatfile(data, "input")
    chosen = select(pool, target, (0.1, 0.4), limits=Limits(per_event=1))
    assert np.isfinite(chosen.scales).all() and all(pool.files(chosen.rows[0]))


def scenarios(data: bytes, folder: Path) -> None:
    """A scenario's table, a disaggregation, or the summary beside one."""
    summary = b"Return period" in data
    saved(folder, "a-summary.txt", data if summary else SCENARIOS[-1])
    file = saved(folder, "a-data.csv", SCENARIOS[-2] if summary else data)
    keys = {"disaggregation": file, "model": "BooreStewartSeyhanAtkinson2014", "vs30": 400}
    keys = {"scenarios": {"file": file}, "level": 0.3} if b"median" in data else keys
    target = validate(AnyTarget, {"type": "conditional", "period": 1, **keys})
    assert np.isfinite(target.median_and_dispersion(np.array([0.5, 1.0]))).all()


def set_file(data: bytes, folder: Path) -> None:
    stripes = [saved(folder, "input.yaml", data)]
    study = {**SDOF, "intensity": {"measure": "pga", "stripes": stripes}}
    assert isinstance(seisfrag.load(study).warnings, list)


def deck(data: bytes, folder: Path) -> None:
    (folder / "ground.dat").write_text("  0.0100 -0.0200  0.0300  0.0100\n" * 3)
    import_deck(Path(saved(folder, "input", data)), Units(), "record.txt", partial=True)


def workbook(data: bytes, folder: Path) -> None:
    """The input is a sheet's XML, since a change to the zipped bytes would only fail a checksum."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in (_workbook_parts() | {SHEET: data}).items():
            archive.writestr(name, content)
    table(stream.getvalue(), folder)


@functools.cache
def _workbook_parts() -> dict[str, bytes]:
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["record", "level", "drift"], ["a", 0.1, 0.004], ["b", 0.4, 0.03]):
        book.active.append(row)
    book.active["C3"].number_format = "0.0%"
    book.save(stream)
    with zipfile.ZipFile(stream) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


class _Delivered(BaseException):
    """Ends a recording, as the end of its process would."""


def script(data: bytes, folder: Path) -> None:
    """The input is a script's commands, a line for each, so that no mutant is run as code."""

    def deliver(model: RawModel) -> NoReturn:
        raise _Delivered(model)

    recorder = Recorder(lambda: Place("input.py", 1), deliver)
    try:
        for name, *words in filter(None, map(str.split, data.decode(errors="replace").split("\n"))):
            try:
                recorder.call(name, tuple(map(from_text, words)))
            except CommandError as error:
                recorder.finish((str(error), None))
        recorder.finish()
    except _Delivered as delivered:
        model = delivered.args[0]
    heights = [3.0] * (model.dimensions == 1)
    import_model(model, Path("input.py"), Units(), Options(heights=heights, replays=False))


def commands_of(name: str, call: str = "") -> bytes:
    """Those by which one of the tests' scripts builds and loads its model."""
    model = record_script(ROOT / "tests/importers/opensees/scripts" / name, None, call, 60)
    lines = [" ".join(map(str, (command, *words))) for command, words in loaded_model(model)]
    return "\n".join([*lines, "analyze 1", "eigen 2", "rayleigh 0.2 0 0 0", ""]).encode()


def part(data: bytes, folder: Path) -> None:
    """A structure with one of its parts, pushed a little. It gives numbers, or says why not."""
    with np.errstate(all="ignore"):  # a study's numbers have no bound, and 1e308 overflows
        results = seisfrag.run(saved(folder, "input.yaml", data), workers=1)
    means = [row["mean"] for row in results.table("responses")]
    assert results.warnings or (None not in means and np.isfinite(means).all())


def contents_of(pattern: str) -> list[bytes]:
    return [path.read_bytes() for path in sorted(ROOT.glob(pattern))]


def packed(data: bytes) -> list[bytes]:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a/b.AT2"), data)
    tar, member = io.BytesIO(), tarfile.TarInfo("a/b.AT2")
    member.size = len(data)
    with tarfile.open(fileobj=tar, mode="w") as archive:
        archive.addfile(member, io.BytesIO(data))
    others = [gzip.compress(data, mtime=0), data.decode().encode("utf-16")]
    return [stream.getvalue(), tar.getvalue()[:2048], *others]


Target = Callable[[bytes, Path], None]


def targets() -> dict[Target, list[bytes]]:
    """Each parser, with the sound inputs that its mutants start from."""
    records = contents_of("tests/motions/formats/samples/[a-z]*")
    (at2,) = contents_of("tests/motions/formats/samples/peer_old.AT2")
    # One record reads faster than a set of them, and comments only soak up mutations.
    studies = [
        re.sub(rb"(?ms)^ *#.*?\n|^expect:.*?\n(?=[a-z])", b"", text).replace(
            b"field/*", b"field/01*"
        )
        for text in contents_of("studies/*.yaml")
    ]
    return {
        record: records + packed(at2) + TABLES[2:],
        lists: [
            *contents_of("tests/motions/formats/SearchResults.csv"),
            *(b'"h1.AT2"\nh2.AT2\n', b"0.01\n0.02\n", b"20\n20\n", TABLES[2]),
        ],
        table: TABLES + HAZARDS,
        expression: [b"max(a, 2e3) * sqrt(b^2 + 1) / -(c ** 0.5 - pi)", b"abs(a) - g >= log(b)"],
        study: studies,
        toml: [TOML],
        part: [
            json.dumps({**PUSHED, "structure": structure}).encode()
            for structure in pairings.PARTS.values()
        ],
        workbook: [_workbook_parts()[SHEET]],
        script: [STICK, commands_of("shed.py", "build()"), commands_of("mall.tcl")],
        hazard: HAZARDS,
        cases: [
            b'taxonomy,dy,structure.capacity\nA/1,0.02,\n007,1/50,"[[dy, 0.1], [0.3, 0.2]]"\n',
            b"Classes\nname;dy;structure.shape\nA;0,02;frame\n#2;0,03;null\nSource: none\n",
        ],
        capacity: [b"Sd [mm],Sa [g]\n0,0\n5,0.1\n20,0.2\n90,0.19\n"],
        stripes: TABLES[:2] + FITS,
        pushover: [
            b"Step,Displacement (m),Base shear (kN)\n0,0,0\n1,0.02,400\n2,0.1,520\n3,0.2,500\n",
            b"Sd\tSa\ncm\tg\n0.1\t0\n0.2\t0\n2\t0.2\n2\t0.2\n9\t0.25\n12\t0.1\n",
            b"displ (mm),force (kN)\n20,200\n30,400\n40,600\n60,1000\n260,1200\n",
        ],
        run_table: [
            b"record,level,drift_1 (%),acceleration_0 (m/s2),residual_drift,collapsed\n"
            b"a,0.2,0.5,2,0,0\nb,0.2,1.1,2,0.001,0\nc,0.2,0.7,2,0,0\n"
            b"a,0.4,0.9,4,0.002,0\nb,0.4,,,,1\nc,0.4,2.5,4,-0.012,0\na,0.8,,,,0\n"
        ],
        loss_function: [b"drift (%),loss\n0.2,0\n1,0.1\n4,0.45\n"],
        flatfile: contents_of("tests/motions/flatfiles/*.csv"),
        scenarios: SCENARIOS,
        set_file: [SET_FILE],
        deck: contents_of("tests/importers/decks/*.inp"),
        spectrum: [b"period (s),sa (g)\n0,0.3\n0.15,0.75\n0.5,0.75\n2,0.19\n4,0.05\n"],
    }


def mutate(data: bytes, chance: random.Random) -> bytes:
    """One to three changes, to numbers, words, lines or bytes."""
    for _ in range(chance.choice((1, 1, 2, 3))):
        pattern = chance.choice((NUMBER, NUMBER, rb"\w+", rb"\w+", rb"(?m)^.*\n", rb"(?s).{1,4}"))
        spans = [match.span() for match in re.finditer(pattern, data[:20_000])] or [(0, 0)]
        start, end = chance.choice(spans)
        own, other = data[start:end], data[slice(*chance.choice(spans))]
        token = chance.choice(TOKENS)
        if pattern == NUMBER:
            new = chance.choice(NUMBERS)
        elif chance.random() < 0.05:
            return data[:end]
        else:
            many = chance.choice((own, token))[:40] * chance.choice((100, 3_000, 50_000))
            new = chance.choice((b"", own * 2, other, other, token, own + token, token + own, many))
        data = data[:start] + new + data[end:]
    return data


class Overdue(BaseException):
    """An input took too long. No handler for `Exception` may swallow this."""


def _overdue(*_: object) -> None:
    raise Overdue


def fault(target: Target, data: bytes, folder: Path, patience: float = PATIENCE) -> str | None:
    """What went wrong and where, if anything did."""
    signal.setitimer(signal.ITIMER_PROF, patience)
    try:
        target(data, folder)
    except (InputError, AnalysisError):
        pass
    except (Exception, Overdue) as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if frame.filename.startswith(str(ROOT / "seisfrag"))]
        starting = any(re.search("numba|importlib", frame.filename) for frame in frames)
        if starting and isinstance(error, Overdue) and patience == PATIENCE:
            return fault(target, data, folder, 60)  # the first use imports and compiles
        place = (ours or frames)[-1]
        return (
            f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}\t{error!s:.150}"
        )
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return None


def scratch_folder(root: Path) -> Path:
    """A copy of the studies' surroundings, so that their relative paths resolve."""
    (root / "records").symlink_to(ROOT / "records")
    (root / "studies").mkdir()
    for path in (ROOT / "studies").iterdir():
        (root / "studies" / path.name).symlink_to(path)
    return root / "studies"


def fuzz(target: Target, seeds: list[bytes], seed: int, seconds: float, folder: Path) -> int:
    """Mutate until the time is up. Returns the number of distinct findings."""
    chance, found = random.Random(f"{seed} {target.__name__}"), set()
    deadline = time.process_time() + seconds
    for tried in itertools.count():
        if time.process_time() > deadline:
            print(f"{target.__name__}: {tried:,} inputs, {len(found)} findings")
            break
        data = mutate(chance.choice(seeds), chance)
        finding = fault(target, data, folder)
        if finding and (place := finding.partition("\t")[0]) not in found:
            found.add(place)
            path = ROOT / "build" / "fuzz" / f"{target.__name__}-{seed}-{tried}"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            print(f"  {path.relative_to(ROOT)}: {finding}", flush=True)
    return len(found)


def main() -> int:
    parser = argparse.ArgumentParser(description="Fuzz seisfrag's parsers.")
    parser.add_argument("--seconds", type=float, default=60, help="of CPU time, for all of them")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="names of targets, between commas")
    arguments = parser.parse_args()
    chosen = targets()
    if arguments.only:
        chosen = {
            t: seeds for t, seeds in chosen.items() if t.__name__ in arguments.only.split(",")
        }
    if not chosen:
        parser.error(f"the targets are {', '.join(target.__name__ for target in targets())}")
    signal.signal(signal.SIGPROF, _overdue)
    with contextlib.suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    warnings.simplefilter("error", RuntimeWarning)  # a user would see it, and perhaps a NaN
    with tempfile.TemporaryDirectory() as root:
        folder, share = scratch_folder(Path(root)), arguments.seconds / len(chosen)
        for target, seeds in chosen.items():
            target(seeds[0], folder)  # imports and compiles, and shows that it still works
        findings = [fuzz(t, seeds, arguments.seed, share, folder) for t, seeds in chosen.items()]
    return int(any(findings))


if __name__ == "__main__":
    sys.exit(main())
