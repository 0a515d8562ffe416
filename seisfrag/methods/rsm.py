"""Möller's response surface method."""

from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator
from scipy.special import ndtr

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Count, Seed, refusal
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.methods.problem import Problem
from seisfrag.methods.reliability import each_limit_state as report
from seisfrag.methods.reliability.design_points import OneSided
from seisfrag.methods.reliability.experiment import Experiment, choose_target, shared_amplitude
from seisfrag.methods.reliability.limit_state_function import Stalled
from seisfrag.methods.reliability.margin import Margin
from seisfrag.methods.reliability.surface_checks import check_fit
from seisfrag.methods.reliability.surface_search import Solution, solve_local, solve_swept
from seisfrag.methods.reliability.surfaces import Dispersion
from seisfrag.probability.samplers import motion_streams

_LOCAL_SWEEP = np.array([0.25, 0.5, 0.75, 1, 1.25])
_WIDE_SWEEP = np.array([50, 100, 200, 400, 600, 800, 1000, 1200, 1500, 1800]) / 980.665  # g


class ResponseSurface(report.AimedMethod):
    """Fit a polynomial to a response and to its scatter between motions, then apply FORM to it.

    Möller's four forms are: RS1, quadratic and cov; RS2, quadratic and surface; RS3,
    through_origin and cov; RS4, through_origin and surface.
    """

    type: Literal["rsm"]
    surface: Literal["quadratic", "through_origin"] = "quadratic"
    """`quadratic` is refitted about each design point. `through_origin` is fitted once, over a
    sweep of the records' `pga` or `scale` (or of the level), and is zero with no shaking."""
    dispersion: Dispersion = "cov"
    """The scatter between motions: one coefficient of variation, which takes in the lack of fit,
    or a surface of its own. Under one fixed motion, or none, there is no scatter."""
    sequences: Annotated[Count, Field(ge=2, le=100_000)] = 50
    """Motions drawn from each process, the same at every point. Record files count as they are."""
    extent: Literal["local", "wide"] = Field("local", alias="design")
    """The sweep of `through_origin`. `local` is 0.25 to 1.25 times the amplitude at which the mean
    response meets the limit. `wide`, the paper's, covers the site's whole range and is coarser."""
    sweep: tuple[PositiveFloat, ...] = ()
    """The amplitudes of a `wide` design. By default they are the study's levels, or else ten values
    of `pga` from 0.05 to 1.84 g."""
    seed: Seed = 0
    """The same seed gives the same motions."""

    source: ClassVar[str] = "Möller (c. 2000)"

    @model_validator(mode="after")
    def _check_design(self) -> Self:
        if self.extent == "wide" and self.surface != "through_origin":
            raise refusal(
                "a quadratic surface is always local", "Add surface: through_origin.", ("design",)
            )
        if self.sweep and self.extent != "wide":
            raise refusal("a local design finds its own sweep", "Add design: wide.", ("sweep",))
        if len(set(self.sweep)) == 1:
            raise refusal("a sweep needs at least two amplitudes", key=("sweep",))
        return self

    @property
    def _variant(self) -> str:
        return f"RS{1 + 2 * (self.surface == 'through_origin') + (self.dispersion == 'surface')}"

    def check(self, problem: Problem) -> None:
        if not problem.setting.fresh and len(problem.evaluator.records) == 1:
            super().check(problem)
        if self.surface == "quadratic":
            return
        if problem.setting.stripes:
            raise InputError(
                "a surface through the origin sweeps each record over all levels, and stripes "
                "have records of their own",
                "Use surface: quadratic.",
                key=("surface",),
            )
        levels, gauge = problem.setting.levels, problem.setting.gauge
        if not (gauge and gauge.name != "magnitude" if levels else shared_amplitude(problem)):
            raise InputError(
                "a surface through the origin needs an amplitude that is zero with no shaking",
                "Give every record the same pga or scale, or give intensity.levels; or use "
                "surface: quadratic.",
                key=("surface",),
            )
        for name, condition in problem.limit_states.items():
            if choose_target(problem, condition, as_ratio=True).sign < 0:
                raise InputError(
                    f"limit state '{name}' does not set a limit above a response",
                    "Write it as 'response >= limit', or use surface: quadratic.",
                    key=("surface",),
                )
        if self.extent == "wide":
            self._wide_sweep(problem)

    def estimate(self, margin: Margin, findings: Findings) -> None:
        count = self.sequences if margin.problem.setting.fresh and not margin.is_formula else 1
        streams = motion_streams(self.seed, np.arange(count))
        experiment = Experiment(margin, streams, self.surface == "through_origin")
        try:
            solution = self._solve(experiment)
        except OneSided as outcome:
            report.add_one_sided(findings, margin, outcome, "rsm")
            return
        except Stalled as stall:
            raise AnalysisError(
                f"{margin}: the search on the response surface did not converge. It stopped at "
                f"{margin.spell(stall.u[: margin.size])}, because {stall.reason}. Use "
                "importance_sampling, which needs no surface."
            ) from None
        point = solution.point
        check_fit(experiment, solution, findings)
        report.add_probability(findings, margin, float(ndtr(-point.beta)), "rsm", beta=point.beta)
        report.add_design_points(findings, margin, [point])
        report.add_importance(findings, margin, margin.importance(point.alpha))
        report.add_convergence(findings, margin, solution.history, ("runs", "beta"))
        self._add_surface(experiment, solution, findings)

    def _solve(self, experiment: Experiment) -> Solution:
        margin = experiment.margin
        if self.surface == "quadratic":
            return solve_local(experiment, self.dispersion)
        if self.extent == "wide":
            return solve_swept(experiment, self._wide_sweep(margin.problem), False, self.dispersion)
        amplitude = margin.level
        if amplitude is None and experiment.amplitude and not experiment.amplitude.random_names:
            amplitude = float(experiment.exact(np.zeros((1, margin.size)))[0][0])
        amplitude = amplitude or experiment.crossing()
        if amplitude is None:
            raise AnalysisError(
                f"{margin}: the mean of {experiment.target.text} does not cross the limit at any "
                "amplitude tried, so a surface through the origin has no place to be fitted. "
                "Check the limit, or use importance_sampling."
            )
        return solve_swept(experiment, amplitude * _LOCAL_SWEEP, True, self.dispersion)

    def _wide_sweep(self, problem: Problem) -> Floats:
        if self.sweep or len(problem.setting.levels) > 1:
            return np.array(self.sweep or problem.setting.levels)
        amplitude = shared_amplitude(problem)
        if problem.setting.levels or not (amplitude and amplitude.range.in_g):
            raise InputError(
                "a wide design needs the range of amplitudes to cover",
                "List them, as in sweep: [0.5, 1, 2, 4].",
                key=("design",),
            )
        return _WIDE_SWEEP

    def _add_surface(self, experiment: Experiment, solution: Solution, findings: Findings) -> None:
        margin, surface = experiment.margin, solution.surface
        design = surface.design
        (amplitude,), (limit,) = experiment.exact(solution.point.u[None, : margin.size])
        where = {"level": margin.level, "limit_state": margin.limit_state}
        findings.add(
            "surfaces",
            **where,
            variant=self._variant if surface.scatters else self.surface,
            fits=len(solution.history),
            points=len(design.amplitudes),
            motions=experiment.motions,
            cov=surface.cov,
            amplitude=amplitude if experiment.has_axis else None,
        )
        if not design.on_axis:
            return
        swept = design.amplitudes[: design.on_axis]
        grid = np.linspace(0 if self.surface == "through_origin" else swept.min(), swept.max(), 60)
        mean, std = surface.predict(grid, np.tile(design.variables[0], (len(grid), 1)))
        arrays = {"amplitude": grid, "mean": mean, "std": std, "run_amplitude": swept}
        arrays["run_response"] = surface.responses[: design.on_axis, :200]
        measure, unit = experiment.axis
        labels = {**where, "response": experiment.target.text, "measure": measure, "unit": unit}
        labels |= {"limit": float(limit), "design_amplitude": float(amplitude)}
        findings.series.append(Series("response_surface", arrays, labels))
