"""Write seisfrag's Hazus figures, and their licence, from SimCenter's package.

pip install --no-deps --target /tmp/dlml simcenter-dlml==3.2
PYTHONPATH=/tmp/dlml python tools/write_hazus.py
"""

import csv
import json
import re
from importlib.metadata import distribution
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "seisfrag" / "risk" / "loss"
SOURCE = "dlml/data/seismic/building/subassembly/Hazus v5.1"
PARTS = {"STR": "structural", "NSD": "drift_sensitive", "NSA": "acceleration_sensitive"}
CODES = {"HC": "high", "MC": "moderate", "LC": "low", "PC": "pre"}
# Complete structural damage has a fifth state, collapse, at the same cost as the fourth.
STATES = (1, 2, 3, 4)


def rows(package, name):
    """The rows of the three parts, each with its part and the rest of its identifier."""
    with package.locate_file(f"{SOURCE}/{name}").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            part, *rest = row["ID"].split(".")
            if part in PARTS:
                yield PARTS[part], rest, row


def main():
    package = distribution("simcenter-dlml")
    curves, costs = {}, {}
    for part, rest, row in rows(package, "fragility.csv"):
        assert row["Demand-Unit"] == ("g" if part == "acceleration_sensitive" else "rad")
        (dispersion,) = {float(row[f"LS{state}-Theta_1"]) for state in STATES}
        medians = [float(row[f"LS{state}-Theta_0"]) for state in STATES]
        name = " ".join([part, *(CODES.get(word, word) for word in rest)])
        curves[name] = [*medians, dispersion]
    for part, (name,), row in rows(package, "consequence_repair.csv"):
        if name.endswith("-Cost"):
            assert row["DV-Unit"] == "loss_ratio" and row["DS5-Theta_0"] in ("", row["DS4-Theta_0"])
            ratios = [float(row[f"DS{state}-Theta_0"]) for state in STATES]
            costs.setdefault(name.removesuffix("-Cost"), {})[part] = ratios
    content = {
        "source": f"simcenter-dlml {package.version} (PyPI), {SOURCE}: NHERI SimCenter's "
        "storey-level figures, derived from FEMA's Hazus 5.1 earthquake manual",
        "licence": "BSD-3-Clause; see hazus.LICENSE",
        "columns": "curves: four medians (drift ratio, or g) and their dispersion. costs: four "
        "ratios of the replacement cost. The states are slight, moderate, extensive and complete",
        "curves": curves,
        "costs": costs,
    }
    text = re.sub(
        r"\[[^]]*]", lambda m: json.dumps(json.loads(m[0])), json.dumps(content, indent=1)
    )
    (FOLDER / "hazus.json").write_text(text + "\n", encoding="utf-8")
    licence = next(file for file in package.files if file.name.startswith("LICENSE"))
    (FOLDER / "hazus.LICENSE").write_text(licence.read_text().rstrip() + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
