"""A damaged cache of kernels is compiled again, and then serves again."""

import errno
import os

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from seisfrag.solvers.kernel_cache import keep_on_disk
from tests.support import EL_CENTRO, installed


def square(x):
    return x * x


def is_loaded(argument=3.0):
    """Call a new dispatcher, as a new process would; gives whether the cache served it."""
    compiled = keep_on_disk(numba.njit(square))
    assert compiled(argument) == argument**2
    return bool(compiled.stats.cache_hits)


@pytest.fixture(autouse=True)
def _cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


DAMAGE = {
    "emptied": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "holed": lambda data: data[:200] + bytes(len(data[200:900])) + data[900:],
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(suffix, damage, tmp_path):
    assert not is_loaded()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert not is_loaded()
    assert is_loaded()


def test_a_full_disk_stops_nothing_and_leaves_no_wrong_code(tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    is_loaded(3)
    next(tmp_path.rglob("*.nbi")).unlink()
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", full)
        is_loaded(1.5)  # the index now points at the code for integers
    assert not is_loaded(1.5)


def test_command_says_that_it_compiles_and_does_so_once(tmp_path):
    command = "record", "spectrum", EL_CENTRO, "--periods", "1"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (installed(*command, env=environment) for _ in range(2))
    assert first.stderr.count("This happens once") == 1
    assert "Compiling" not in second.stderr
    assert first.stdout == second.stdout != ""
