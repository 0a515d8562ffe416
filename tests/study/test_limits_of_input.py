"""Past a limit the command exits 2, under a cap on memory and processor time."""

import gzip
import json
import re
import resource
import zipfile

import pairings
import pytest

import seisfrag
from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.motions.pools.flatfiles import read_flatfile
from seisfrag.motions.scenarios.tables import read_prediction
from tests.importers.opensees.support import imported
from tests.support import EL_CENTRO, ROOT, cli, installed

OSCILLATOR = "structure: {type: sdof, period: 1}\n"
SHAKEN = f"{OSCILLATOR}records: {EL_CENTRO}\n"
RANDOM = "variables: {x: {dist: normal, mean: 1, std: 1}}\nlimit_states: {f: x >= 3}\n"
LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 20))
STOREYS = "structure: {type: shear_building, storeys: [&s {height: 3, mass: 1, stiffness: 9}"

PAST_A_LIMIT = {
    "size.yaml": OSCILLATOR + "# padding\n" * 500_000,
    "nesting.yaml": "title: " + "[" * 200_000,
    "nesting.toml": "title = " + "[" * 200_000,
    "dotted.toml": "a." * 200_000 + "b = 1",
    "inline.toml": "x = {" + "a." * 200_000 + "b = 1}",
    "aliases.yaml": LAUGHS,
    "magnitude.yaml": OSCILLATOR + "variables: {x: 9**9**9**9}",
    "expression.yaml": OSCILLATOR + "variables: {x: " + "1+" * 500_000 + "1}",
    "storeys.yaml": STOREYS + ", *s" * 50_000 + "]}",
    "steps.yaml": SHAKEN + "analysis: {substeps: 1000000000}",
    "duration.yaml": OSCILLATOR
    + "records: {synthetic: white_noise, pga: 1, duration: 1e9, dt: 0.01}",
    "runs.yaml": RANDOM + "method: {type: mc, samples: 1e13}",
    "gzip.yaml": OSCILLATOR + "records: bomb.gz",
    "zip.yaml": OSCILLATOR + "records: bomb.zip",
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (40, 40))


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused(tmp_path, name):
    zeros = b"0\n" * 2**22
    if name == "gzip.yaml":
        (tmp_path / "bomb.gz").write_bytes(gzip.compress(zeros) * 400)
    if name == "zip.yaml":
        archive = zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        with archive, archive.open("a.txt", "w") as member:
            member.writelines([zeros] * 40)
    (tmp_path / name).write_text(PAST_A_LIMIT[name])
    result = installed("run", name, cwd=tmp_path, preexec_fn=cap)
    assert result.returncode == 2, result.stderr[-500:]
    assert name in result.stderr
    assert re.search("limit|too large|at most|5,000,000", result.stderr)
    assert len(result.stderr) < 500


STUDY = {
    "variables": {"x": {"dist": "lognormal", "mean": 1, "cov": 0.1}},
    "structure": {"type": "sdof", "period": "x", "height": 3},
    "records": EL_CENTRO,
    "intensity": {"measure": "pga", "levels": [0.1, 0.2]},
    "limit_states": {"far": "max_drift >= 0.01"},
    "damage": {"states": ["far"], "factors": [1]},
}
LONG = {"from": 1, "to": 2, "count": 100_000}
OPENING = """import openseespy.opensees as ops
ops.model("basic", "-ndm", 1); ops.node(0, 0.0); ops.fix(0, 1)
ops.uniaxialMaterial("Elastic", 0, 1e9)
def storey(n, material=0):
    ops.node(n, 0.0, "-mass", 1.0)
    ops.element("zeroLength", n, n - 1, n, "-mat", material, "-dir", 1)
"""


def grid(count):
    return {"grid": [{"structure.height": {**LONG, "count": count}}]}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"cases": {"grid": [{f"v{n}": LONG} for n in range(999)]}}, "makes countless cases"),
        ({"cases": {"grid": [{f"v{n}": LONG for n in range(51)}]}}, "limit on their product"),
        ({"cases": {"grid": [{f"v{n}": [1] for n in range(2001)}]}}, "sets 2,001 keys"),
        ({"cases": grid(3), "method": {"type": "mc", "samples": 2 * 10**8}}, "between them"),
        (
            {"cases": grid(100_000), "vulnerability": {"levels": list(range(1, 102))}},
            "table of vulnerability",
        ),
    ],
)
def test_a_table_or_grid_of_cases_has_limits_as_a_whole(keys, cause):
    with pytest.raises(InputError, match=cause):
        seisfrag.load(STUDY | keys)


def test_the_tables_of_loss_and_selection_have_limits(tmp_path, monkeypatch):
    def rows(header, row, count):
        return "\n".join([header, *map(row.format, range(1, count + 1))]).encode()

    (tmp_path / "loss.csv").write_bytes(rows("drift,loss", "{}e-6,0.1", 10_001))
    function = {"part": "structural", "file": str(tmp_path / "loss.csv")}
    with pytest.raises(InputError, match="10,001 points, and the limit is 10,000"):
        seisfrag.load(STUDY | {"loss": {"functions": function}})
    with pytest.raises(InputError, match="1,001 periods, and the limit is 1,000"):
        read_prediction(rows("period,median,dispersion", "{}e-2,0.1,0.6", 1_001), "scenario.csv")
    pool = rows("record,PGA,SA(1.0)", "r{},0.2,0.1", 1_001)
    (tmp_path / "pool.csv").write_bytes(pool)
    (tmp_path / "scenario.csv").write_text("period,median,dispersion\n0.1,0.6,0.6\n4,0.1,0.7\n")
    monkeypatch.chdir(tmp_path)
    target = "{type: conditional, period: 1, level: 0.3, scenarios: {file: scenario.csv}}"
    flags = ("--flatfile", "pool.csv", "--target", target, "--periods", "0.2,1", "--count", 1_001)
    assert "limit of 1,000 records" in cli("record", "select", *flags).stderr
    monkeypatch.setattr(limits, "FLATFILE_RECORDS", 1_000)
    with pytest.raises(InputError, match="1,001 records, and the limit is 1,000"):
        read_flatfile(pool, "pool.csv")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (
            "for n in range(1, 10**9):\n    try: ops.node(n, 0.0)\n    except BaseException: pass",
            "limit of 10,000 nodes",
        ),
        ("for n in range(1, 2002): storey(n)", "limit of 2,000 freedoms"),
        ("storey(1); ops.eigen(10**9)", "number of modes"),
        ("storey(1); ops.mass(1, 1e308)", "no physical size"),
        (
            "for n in range(1, 61): ops.uniaxialMaterial('Parallel', n, n - 1, n - 1)\n"
            "storey(1, 60)",
            "limit of 100 parts",
        ),
    ],
)
def test_a_script_has_limits(tmp_path, body, cause):
    (tmp_path / "model.py").write_text(OPENING + body)
    with pytest.raises(InputError, match=cause):
        imported(tmp_path / "model.py")


def test_stiffnesses_too_far_apart_are_no_traceback(tmp_path):
    building = pairings.PARTS["a building with dampers, on isolators"]
    text = json.dumps({"variables": {"x": 1}, "structure": building}).replace("8000", "1e30", 1)
    (tmp_path / "study.yaml").write_text(text)
    result = cli("run", tmp_path / "study.yaml", "--set", "analysis.type=pushover")
    assert result.exit_code == 2


def test_the_manual_gives_each_plain_limit():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    stated = {
        int(digits.replace(",", "")) * (10**6 if million else 1)
        for digits, million in re.findall(r"(\d[\d,]*)( million)?", page)
    }
    counts = {n: v for n, v in vars(limits).items() if n.isupper() and isinstance(v, int)}
    in_other_words = {"STUDY_BYTES", "FILE_BYTES", "POINT_ESTIMATES", "FEW_CASES", "RVT_RADIANS"}
    assert {name for name, count in counts.items() if count not in stated} <= in_other_words
