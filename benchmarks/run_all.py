"""Run every benchmark in turn, or those named. Use a machine that is doing nothing else."""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
NOT_BENCHMARKS = ("harness", "peer", "run_all", "rvt_models")


def main():
    names = sys.argv[1:] or [path.stem for path in sorted(HERE.glob("*.py"))]
    status = 0
    for name in names:
        if name not in NOT_BENCHMARKS:
            print(f"\n== {name}", flush=True)
            status |= subprocess.run([sys.executable, HERE / f"{name}.py"], check=False).returncode
    return status


if __name__ == "__main__":
    sys.exit(main())
