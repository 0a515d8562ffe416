"""How Möller's indices scatter from one set of phase sequences to the next.

It prints the figures of docs/validation/moller.md that need many runs of the tank.
"""

import sys

import harness
import numpy as np

import seisfrag
from seisfrag.base.errors import AnalysisError

STUDY = harness.ROOT / "studies" / "moller_tank.yaml"
VARIANTS = {
    "RS1": {},
    "RS2": {"dispersion": "surface"},
    "RS3": {"surface": "through_origin"},
    "RS4": {"surface": "through_origin", "dispersion": "surface"},
    "RS3 wide": {"surface": "through_origin", "design": "wide"},
    "RS4 wide": {"surface": "through_origin", "design": "wide", "dispersion": "surface"},
}


def main(sets):
    print(f"Index per event over {sets} sets of five sequences: service, damage control, collapse")
    for name, options in VARIANTS.items():
        method = {"type": "rsm", "sequences": 5, **options}
        (case,) = seisfrag.load(STUDY, {"method": method}).cases
        betas, covs, refused = [], [], []
        for seed in range(sets):
            try:
                found = case.file.method[0].model_copy(update={"seed": seed}).solve(case.problem)
            except AnalysisError as error:
                refused.append(str(error))
                continue
            betas.append(found.table("limit_states").columns["beta"])
            covs.append(found.table("surfaces").columns["cov"])
        cells = [f"{column.mean():.2f} ± {column.std(ddof=1):.2f}" for column in np.array(betas).T]
        if None not in covs[0]:
            cells.append(f"median COVRS {np.median(covs, axis=0).round(2)}")
        print(f"{name:9}", *cells, f"refused {len(refused)}", sep="   ", flush=True)
        for reason in refused[:1]:
            print("   ", reason)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 30)
