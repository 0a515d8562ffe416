"""The mean largest drifts of studies/dampers_or_isolators.yaml at 0.4 g, from OpenSeesPy."""

import gzip
import sys
from pathlib import Path

import numpy as np
import storeys as opensees

sys.path.insert(0, str(Path(__file__).parents[1]))
import peer

RULE = {"type": "imk_peak_oriented", "capping_ratio": 1.15, "precapping": 0.05}
RULE |= {"postcapping": 0.25, "ultimate": 0.5, "residual": 0.2, "deterioration": 1.5}
EXISTING = [
    {"height": 3.2, "mass": mass, "stiffness": k, "hysteresis": RULE | {"yield_force": strength}}
    for mass, k, strength in ((200, 140e3, 1700), (200, 120e3, 1450), (150, 80e3, 900))
]
DAMPED = [
    storey | {"dampers": {"coefficient": c, "exponent": 0.4, "stiffness": k}}
    for storey, c, k in zip(EXISTING, (1600, 1300, 700), (200e3, 160e3, 100e3), strict=True)
]
BEARINGS = {"height": 0.5, "mass": 200, "isolator": True, "stiffness": 40e3}
BEARINGS["hysteresis"] = {"type": "bilinear", "yield_force": 500.0, "hardening": 0.1}


def main():
    cases = {"existing": EXISTING, "damped": DAMPED, "isolated": [BEARINGS, *EXISTING]}
    for name, storeys in cases.items():
        drifts = []
        for path in sorted((opensees.ROOT / "records" / "p695_far_field").glob("*a_*.AT2.gz")):
            lines = gzip.decompress(path.read_bytes()).decode().splitlines()
            record = np.array(" ".join(lines[4:]).split(), float)
            opensees.DT = float(lines[3].split("DT=")[1].split()[0])
            substeps, settings = int(np.ceil(opensees.DT / 0.0025)), peer.Settings(1e-3)
            record *= 0.4 / np.abs(record).max()
            peaks, _ = opensees.shake(storeys, record, substeps, settings=settings, lag=0.006)
            drifts.append(max(list(peaks.values())[-3:]))
        print(f"{name}: {np.mean(drifts):.5g}")


if __name__ == "__main__":
    main()
