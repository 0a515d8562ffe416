"""The `expect` values of studies/two_retrofits.yaml, by the separate program in p695_risk.py."""

import numpy as np
from p695_risk import LEVELS, ROOT, STEP, annual_rate, far_field, fit, peak_drift, rayleigh

import seisfrag

STIFFNESSES, STRENGTHS = np.array([65e3, 115e3, 85e3]), np.array([1900.0, 2700.0, 1800.0])
CASES = {"as_built": (1, 1), "ground_braced": (1.5, 1), "all_braced": (1.9, 1.2)}


def main():
    quick = ["records=[../records/elcentro_1940_180.AT2]", "cases=null"]
    runs = seisfrag.run(ROOT / "studies" / "two_retrofits.yaml", overrides=quick).runs()
    qualities, motions = np.unique(runs["quality"]), []
    for dt, ground in far_field():
        times = dt * np.arange(len(ground))
        motions.append(np.interp(np.arange(0, times[-1], STEP), times, ground))
    for case, (ground, upper) in CASES.items():
        factors = np.array([ground, upper, upper])
        stiffness, strength = STIFFNESSES * factors, STRENGTHS * factors
        damping = rayleigh(stiffness, 0.05)
        peaks = [
            [peak_drift(motion, x, stiffness, strength * quality, 0.02, *damping) for x in LEVELS]
            for motion in motions
            for quality in qualities
        ]
        median, dispersion = fit((np.array(peaks) >= 0.10).sum(axis=0), len(peaks))
        print(f"{case}: collapse at {median:.4g} g, rate {annual_rate(median, dispersion):.4g}")


if __name__ == "__main__":
    main()
