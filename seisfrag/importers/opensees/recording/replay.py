"""The first period of a recorded model in OpenSeesPy itself, where that is installed."""

import importlib
import importlib.util
import json
import math
import sys
import tempfile
from pathlib import Path
from typing import Any

from seisfrag.importers.opensees.raw import RawModel, Y
from seisfrag.importers.opensees.recording.running import run_child

_SECONDS = 20
_SMALL = 150  # equations: the default eigensolver fails on a model with few masses


def has_opensees() -> bool:
    """Whether there is an OpenSeesPy to try."""
    return importlib.util.find_spec("openseespy") is not None


def loaded_model(model: RawModel) -> list[Any]:
    """The name and the arguments of each call that builds it, with gravity as pattern 1."""
    loads: list[Any] = [("timeSeries", ["Linear", 1]), ("pattern", ["Plain", 1, 1])]
    loads += [
        ("load", [node.tag, *(forces[way] for way in node.freedoms)])
        for node, forces in model.nodal_gravity()
    ]
    for load in model.span_gravity():
        first, last = load.beam.nodes
        across, along = (
            load.force[Y] * (last.at[n] - first.at[n]) / load.beam.length for n in (0, 1)
        )
        shape = (
            ["-beamUniform", across]
            if load.position is None
            else ["-beamPoint", across, load.position]
        )
        loads.append(("eleLoad", ["-ele", load.beam.tag, "-type", *shape, along]))
    # OpenSeesPy knows the builder by one name, and Tcl by several.
    commands = [(name, ["basic", *w[1:]] if name == "model" else w) for name, w in model.commands]
    return [*commands, *loads]


def replay(model: RawModel, count: int) -> list[float]:
    """Its ``count`` longest periods under gravity, or none if OpenSeesPy does not find them."""
    with tempfile.TemporaryDirectory(prefix="seisfrag-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        (folder / "model").write_text(json.dumps([loaded_model(model), count], default=str))
        run_child(__name__, [], folder, _SECONDS)
        answer = folder / "periods"
        return list(json.loads(answer.read_text())) if answer.exists() else []


def main() -> None:
    """In the child process."""
    ops = importlib.import_module("openseespy.opensees")
    commands, count = json.loads(Path("model").read_text())
    for name, words in commands:
        getattr(ops, name)(*words)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1):
        sys.exit(1)
    values = ops.eigen("-fullGenLapack" if ops.systemSize() < _SMALL else "-genBandArpack", count)
    Path("periods").write_text(json.dumps([2 * math.pi / math.sqrt(v) for v in values if v > 0]))
