"""How long the command keeps a user waiting, beside importing the libraries that it needs."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from harness import ROOT, report, timed

COMMAND = Path(sys.executable).with_name("seisfrag")


def wall(*words, repeats=5, **environment):
    def call():
        subprocess.run(words, check=True, capture_output=True, env=os.environ | environment)

    return timed(call, repeats).wall


def imports():
    libraries = "import h5py, matplotlib.figure, numba, pydantic, scipy.special"
    return wall(sys.executable, "-c", libraries, repeats=2)


def over_imports(seconds):
    """The median of five, each beside its own imports, since a machine's speed drifts."""
    return median(seconds(turn) / imports() for turn in range(5))


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    report("Importing the libraries alone", imports(), "s")
    report("seisfrag --help", wall(COMMAND, "--help"), "s", at_most=0.4)
    with tempfile.TemporaryDirectory() as folder:
        run = COMMAND, "run", ROOT / "studies/marinilli_2011.yaml", "--out", f"{folder}/out"
        caches = {"NUMBA_CACHE_DIR": f"{folder}/numba", "MPLCONFIGDIR": f"{folder}/fonts"}
        report(
            "Marinilli's study, the first time", wall(*run, repeats=1, **caches), "s", at_most=20
        )
        report("Marinilli's study, with its report", wall(*run, **caches), "s", at_most=3)
        ratio = over_imports(lambda _: wall(*run, "--no-report", repeats=2, **caches))
        report("The same with no report, over the imports", ratio, at_most=1.6)

        run = COMMAND, "run", ROOT / "studies/p695_risk.yaml", "--out", f"{folder}/out"
        ratio = over_imports(lambda n: wall(*run, repeats=1, NUMBA_CACHE_DIR=f"{folder}/empty{n}"))
        report("The P-695 example, the first time, over the imports", ratio, at_most=8)
        without, with_report = wall(*run, "--no-report"), wall(*run)
        report("The P-695 example, without its report", without, "s")
        report("Its report", with_report - without, "s", at_most=3)
        report("Its report", Path(folder, "out/report.html").stat().st_size / 1e6, "MB", at_most=3)


if __name__ == "__main__":
    main()
