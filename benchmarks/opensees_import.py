"""How long `seisfrag import` takes over a frame of 20 storeys and 5 bays with panel zones."""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import report

COMMAND = Path(sys.executable).with_name("seisfrag")
HINGE = {"type": "imk_bilinear", "capping_ratio": 1.1, "precapping": 0.025, "postcapping": 0.2}


def tower():
    """In kN and m."""
    sections, storeys = {}, []
    for floor in range(20):
        size = 1 - 0.03 * floor
        shape = {"E": 2e8, "A": 0.08 * size, "I": 6e-3 * size, "depth": 0.9, "hinge": HINGE}
        sections[f"C{floor}"] = shape | {"yield_moment": 6000 * size}
        sections[f"B{floor}"] = shape | {"yield_moment": 3500 * size, "hinge_offset": 0.4}
        storey = {"height": 4, "mass": 330, "column": f"C{floor}", "beam": f"B{floor}"}
        loads = {"beam_load": 20, "leaning_load": 2600}
        storeys.append(storey | loads | {"panels": [[0.003, 5000], [0.012, 5800], [0.1, 9000]]})
    frame = {"type": "frame", "bays": [7] * 5, "sections": sections, "storeys": storeys}
    damping = {"type": "rayleigh", "ratio": 0.02, "basis": "members"}
    return frame | {"joints": "panel_zone", "p_delta": True, "damping": damping}


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "tower.yaml").write_text(json.dumps({"structure": tower()}))

        def call(words):
            return subprocess.run(
                [COMMAND, *words.split()], cwd=folder, check=True, capture_output=True
            )

        call("export tower.yaml --format opensees --out tower.py")
        start = cpu_seconds()
        done = call("import tower.py --units kN,m --allow-code --out again.yaml --json")
        report("import, with its checks, in CPU time", cpu_seconds() - start, "s", at_most=10)
        found = json.loads(done.stdout)
        print(*(f"{key}: {found[key]}" for key in ("script_periods", "study_periods")), sep="\n")
        print(*(note["text"] for note in found["notes"]), sep="\n")


if __name__ == "__main__":
    main()
