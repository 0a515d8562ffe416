"""The package as a user gets it: built, then installed and run away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, STUDIES

EXAMPLES = sorted(path.stem for path in STUDIES.glob("*.yaml"))


def install(requirement, folder):
    """Give a way to call the command that `requirement` installs."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run(
        [*pip, "--no-index", "--no-compile", "--target", folder / "site", requirement], check=True
    )

    def call(*arguments, program=folder / "site" / "bin" / "seisfrag", **environment):
        environment = os.environ | {"PYTHONPATH": str(folder / "site")} | environment
        words = [program, *arguments]
        return subprocess.run(
            words, cwd=folder, env=environment, capture_output=True, text=True, check=False
        )

    where = call("-c", "import seisfrag; print(seisfrag.__file__)", program=sys.executable)
    assert where.stdout.startswith(str(folder))
    call.folder = folder
    return call


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    call = install(next(folder.glob("*.whl")), folder)
    # Kernels are named for their sources, so those that other tests compile can serve here too.
    for package in (ROOT / "seisfrag" / "solvers").rglob("__init__.py"):
        (kept := package.with_name("__pycache__")).mkdir(exist_ok=True)
        (folder / "site" / kept.relative_to(ROOT)).symlink_to(kept)
    return call


def test_every_study_is_listed(wheel):
    listed = wheel("init").stdout
    assert len(EXAMPLES) >= 10
    assert all(name in listed for name in EXAMPLES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_copy_of_each_example_verifies(wheel, name):
    assert wheel("init", name, name).returncode == 0
    verified = wheel("verify", f"{name}/{name}.yaml")
    assert verified.returncode == 0, verified.stdout + verified.stderr


def test_a_wrong_stiffness_is_a_mismatch(wheel):
    wheel("init", "marinilli_2011", "demo")
    assert (
        wheel("verify", "demo/marinilli_2011.yaml", "--set", "variables.k1.mean=210").returncode
        == 1
    )


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")
def test_it_installs_from_git_and_runs_with_nowhere_to_cache_on_a_plain_processor(tmp_path):
    call = install(f"git+{ROOT.as_uri()}", tmp_path)
    # Permissions do not bind root, so each folder that numba could write to is made a file.
    for package in (tmp_path / "site" / "seisfrag").rglob("__init__.py"):
        shutil.rmtree(package.with_name("__pycache__"), ignore_errors=True)
        package.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    barred = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home"))
    assert call("init", "marinilli_2011", "demo").returncode == 0
    verified = call("verify", "demo/marinilli_2011.yaml", NUMBA_CPU_NAME="generic", **barred)
    assert verified.returncode == 0, verified.stderr
    assert not list(tmp_path.rglob("*.nbi"))
