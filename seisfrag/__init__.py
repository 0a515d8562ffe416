"""Probabilistic seismic assessment. The names in ``__all__`` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seisfrag.base.version import __version__ as __version__

if TYPE_CHECKING:
    from seisfrag.base.errors import AnalysisError, InputError
    from seisfrag.cli.python_fit import fit
    from seisfrag.results.exploring import Results
    from seisfrag.results.reading import open_results
    from seisfrag.study.loading import Study, load
    from seisfrag.study.records_alone import read_records
    from seisfrag.study.running import run

__all__ = [
    "AnalysisError",
    "InputError",
    "Results",
    "Study",
    "fit",
    "load",
    "open_results",
    "read_records",
    "run",
]

_HOMES = {
    "AnalysisError": "base.errors",
    "InputError": "base.errors",
    "Results": "results.exploring",
    "Study": "study.loading",
    "fit": "cli.python_fit",
    "load": "study.loading",
    "open_results": "results.reading",
    "read_records": "study.records_alone",
    "run": "study.running",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `seisfrag --help` does not wait for numpy.
    if name not in _HOMES:
        raise AttributeError(f"module 'seisfrag' has no attribute '{name}'")
    return getattr(import_module(f"seisfrag.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
