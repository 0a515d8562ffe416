"""Compiled kernels on disk. Whatever is wrong with the cache costs a compilation, and no more."""

import contextlib
import pickle
import zlib
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from numba.core.serialize import dumps


def keep_on_disk(dispatcher: Any) -> Any:
    """Give a jitted function a cache, as numba's ``cache=True`` does."""
    # Neither the installation nor the user's cache folder may be writable; or the JIT is off.
    with contextlib.suppress(RuntimeError, AttributeError):
        cache = _QuickCache(dispatcher.py_func)
        cache._cache_file.__class__ = _CheckedFiles
        # A kernel's name has the checksum of its sources, so installing them again changes nothing.
        cache._cache_file._source_stamp = None
        dispatcher._cache = cache
    return dispatcher


class _QuickCache(FunctionCache):
    """numba gets ready to compile anything before it loads a kernel, which is slow.

    Compiled code needs only the allocator.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)


class _CheckedFiles(IndexDataCacheFile):
    """numba trusts its files: one cut short raises, and one with a hole in its code would be run.

    So the code is stored with a checksum. It is stored with its key too, since numba writes the
    index first, and a disk that then fills leaves it pointing at the code of another signature.
    """

    def save(self, key: Any, data: Any) -> None:
        content = dumps((key, data))
        with contextlib.suppress(OSError):  # a full disk must not stop the run
            super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):  # unpickling damaged bytes can raise anything
            checksum, content = super().load(key)
            if checksum == zlib.crc32(content):
                stored_key, data = pickle.loads(content)
                return data if stored_key == key else None
        return None

    def _load_index(self) -> dict[Any, str]:
        try:
            return dict(super()._load_index())
        except Exception:
            return {}
