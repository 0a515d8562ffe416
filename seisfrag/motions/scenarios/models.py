"""Ground-motion models, which come from pygmm."""

import logging
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from seisfrag.base.errors import InputError, suggest
from seisfrag.motions.scenarios.conditioning import Prediction
from seisfrag.motions.scenarios.correlation import PERIOD_RANGE

Parameters = Mapping[str, float | str | bool]

_OWN_KEYS = {"mag": "magnitude", "v_s30": "vs30"}


class Model:
    """One of pygmm's models of spectral acceleration."""

    def __init__(self, name: str) -> None:
        try:
            import pygmm
            from pygmm.model import GroundMotionModel
        except ImportError:
            raise InputError(
                "ground-motion models come from pygmm, which is not installed",
                "Install it with: pip install pygmm. Or give each scenario's spectrum as a 'file'.",
            ) from None
        spectral: dict[str, Any] = {
            key: kind
            for key, kind in vars(pygmm).items()
            if isinstance(kind, type)
            and issubclass(kind, GroundMotionModel)
            and len(getattr(kind, "INDICES_PSA", ()))
        }
        if name not in spectral:
            cause = f"pygmm has no model of spectral acceleration called '{name}'"
            raise InputError(cause, suggest(name, spectral))
        self.name, self._kind, self._scenario = name, spectral[name], pygmm.Scenario
        self.parameters = {each.name: each for each in self._kind.PARAMS}

    def predict(
        self, magnitude: float, distance: float, vs30: float | None, parameters: Parameters
    ) -> tuple[Prediction, list[str]]:
        """The spectrum of a scenario, and the ways in which that is outside the model's range."""
        self._check(parameters)
        own = {"mag": magnitude, "dist_rup": distance, "dist_jb": distance, "v_s30": vs30}
        given = {**own, **parameters}
        for name, parameter in self.parameters.items():
            if parameter.required and given.get(name) is None:
                mend = "Add 'vs30', in m/s." if name == "v_s30" else "Add it to 'parameters'."
                raise InputError(f"{self.name} needs {_OWN_KEYS.get(name, name)}", mend)
        try:
            with _listening() as heard, np.errstate(all="ignore"):
                model = self._kind(self._scenario(**given))
                rows = [*zip(model.periods, model.spec_accels, model.ln_stds, strict=True)]
                if model.INDEX_PGA is not None and min(model.periods) > PERIOD_RANGE[0]:
                    rows.append((PERIOD_RANGE[0], model.pga, model.ln_std_pga))
            values = np.array(sorted(row for row in rows if row[0] > 0), float)
        except Exception as error:  # a model meets a missing input with errors of any kind
            raise InputError(
                f"{self.name} fails on magnitude {magnitude:g} at {distance:g} km ({error!r})",
                f"Check its 'parameters', which are {', '.join(self.parameters)}.",
            ) from None
        if not (np.isfinite(values) & (values > 0)).all():
            cause = f"{self.name} gives no spectrum for magnitude {magnitude:g} at {distance:g} km"
            raise InputError(cause, "Check the scenario, or use another model.")
        periods, medians, deviations = values.T
        doubts = [self._reworded(text) for text in heard if not re.search("options|default", text)]
        return Prediction(periods, np.log(medians), deviations), doubts

    def _check(self, parameters: Parameters) -> None:
        """pygmm would put its default in place of a choice that it does not know."""
        known = [key for key in self._scenario.KNOWN_KEYS if key not in _OWN_KEYS]
        for name, value in parameters.items():
            if name not in known:
                mend = f"Give it as '{_OWN_KEYS[name]}'." if name in _OWN_KEYS else ""
                raise InputError(f"'{name}' is not a parameter here", mend or suggest(name, known))
            options = getattr(self.parameters.get(name), "options", None)
            if options and value not in options:
                cause = f"'{value}' is no {name} of {self.name}"
                raise InputError(cause, f"Choose from {', '.join(map(str, options))}.")

    def _reworded(self, text: str) -> str:
        """pygmm 0.8 leaves the limit itself out of its message."""
        parameter = self.parameters.get(text.partition(" ")[0])
        for end in ("min", "max"):
            text = text.replace(f"{{self.{end}}}", str(getattr(parameter, end, "")))
        return text.rstrip(".")


class _Listener(logging.Handler):
    def __init__(self, heard: list[str]) -> None:
        super().__init__(logging.WARNING)
        self._heard = heard

    def emit(self, record: logging.LogRecord) -> None:
        self._heard.append(record.getMessage())


@contextmanager
def _listening() -> Iterator[list[str]]:
    """Collects what is said through `logging` and `warnings`, both of which pygmm uses."""
    heard: list[str] = []
    listener, root = _Listener(heard), logging.getLogger()
    root.addHandler(listener)
    caught: list[Any]
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield heard
        heard += [str(each.message) for each in caught if each.category is UserWarning]
    finally:
        root.removeHandler(listener)
