"""Writes studies/own_runs.csv by the separate program in p695_risk.py, and fits it apart."""

import numpy as np
import p695_risk as peer


def main():
    building = peer.STIFFNESSES, peer.STRENGTHS, 0.02, *peer.rayleigh(peer.STIFFNESSES, 0.04)
    rows, peaks = ["record,level,max_drift,collapsed"], []
    for number, (dt, ground) in enumerate(peer.far_field(), start=1):
        times = dt * np.arange(len(ground))
        fine = np.interp(np.arange(0, times[-1], peer.STEP), times, ground)
        peaks.append([round(peer.peak_drift(fine, x, *building), 5) for x in peer.LEVELS])
        for level, peak in zip(peer.LEVELS, peaks[-1], strict=True):
            rows.append(f"gm{number},{level:g}," + (",1" if peak >= 0.1 else f"{peak:g},0"))
    (peer.ROOT / "studies" / "own_runs.csv").write_text("\n".join(rows) + "\n")
    for drift in (0.012, 0.1):
        median, dispersion = peer.fit((np.array(peaks) >= drift).sum(axis=0), len(peaks))
        rate = peer.annual_rate(median, dispersion)
        print(f"{drift}: median {median:.4g} g, dispersion {dispersion:.4g}, rate {rate:.4g}")


if __name__ == "__main__":
    main()
