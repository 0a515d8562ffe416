"""Random vibration theory."""

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field, StrictBool

from seisfrag.base import limits
from seisfrag.base.blocks import Seed, one_or_many
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.methods.estimates import limit_state_row
from seisfrag.methods.method import Method
from seisfrag.methods.problem import Problem
from seisfrag.motions.motion import Motion

if TYPE_CHECKING:
    from seisfrag.methods.random_vibration.check import Simulated, Tally
    from seisfrag.methods.random_vibration.solution import Estimate, Point, Solution

_SMALL = 1e-3  # a probability that linearisation cannot be trusted with, and the check cannot see

Displacement = Annotated[float, Field(allow_inf_nan=False, strict=True)]
Time = Annotated[float, Field(ge=0, allow_inf_nan=False, strict=True)]


class RandomVibration(Method):
    """Response statistics and probabilities from the moment equations of a Gaussian process.

    A linear structure's variances are exact. One that yields is linearised afresh at each instant,
    which can err far on the unsafe side, so the result is checked by simulation.
    """

    type: Literal["rvt"]
    closure: Literal["kimura", "gaussian"] = "kimura"
    """The distribution assumed for a bilinear spring's force: `kimura` keeps it within yield.
    Bouc–Wen springs always take `gaussian`."""
    first_passage: Literal["vanmarcke", "poisson", "local_peak"] = "vanmarcke"
    """`vanmarcke` allows for crossings that come in clumps, and `poisson` takes them as
    independent. `local_peak` is the chance that one peak passes the limit, not that any does."""
    safeguard: StrictBool = True
    """Also analyse a linear system matched to cycles halfway between yield and the limit, and
    report the larger probability. It does not apply to `local_peak` or to Bouc–Wen springs."""
    coupled_mean: StrictBool = False
    """Integrate the mean and the covariance as coupled equations, in place of moments about zero.
    Only `greens_function` has a mean."""
    check_samples: Annotated[int, Field(ge=0, strict=True)] = 1000
    """Samples of the simulation that checks the probabilities; 0 turns it off."""
    seed: Seed = 0
    """Seeds that simulation."""
    peaks: Annotated[
        tuple[Displacement, ...], Field(max_length=limits.RVT_VALUES), one_or_many(Displacement)
    ] = ()
    """Displacements of the roof, at which to give the density of its local maxima."""
    times: Annotated[tuple[Time, ...], Field(max_length=limits.RVT_VALUES), one_or_many(Time)] = ()
    """Instants in s, at which to give the moments of the ground and of the response, and the
    check's kurtosis."""

    source: ClassVar[str] = (
        "Kimura et al. (1994) for the closure; Vanmarcke (1975) for first passage"
    )

    def plan(self, problem: Problem) -> int:
        from seisfrag.methods.random_vibration import translation
        from seisfrag.methods.random_vibration.solution import make_points
        from seisfrag.methods.random_vibration.thresholds import limited_response

        processes = translation.gaussian_processes(problem)
        if "collapsed" not in problem.evaluator.responses:
            raise InputError(
                "rvt stands in for time histories, and this analysis is not one",
                "Leave 'analysis' out, or use the method mc.",
                key=("analysis",),
            )
        (centre,) = make_points(problem, self.closure)
        for process in processes:
            translation.check_steps(centre.model, process)
            end = (process.points - 1) * process.dt
            if max(self.times, default=0) > end + process.dt / 2:
                raise InputError(
                    f"{max(self.times):g} s is after the end of {process.name}, at {end:.6g} s",
                    "Give instants within the motion.",
                    key=("times",),
                )
        for name in problem.limit_states if self.first_passage == "local_peak" else ():
            if limited_response(problem, name).startswith("acceleration"):
                raise InputError(
                    f"{name} limits an acceleration, which is too rough to have separate peaks",
                    "Use vanmarcke or poisson.",
                    key=("first_passage",),
                )
        return self._checked(problem) * problem.runs_per_point

    def _checked(self, problem: Problem) -> int:
        """The samples of the check, which is made only if it has something to count."""
        return self.check_samples if problem.limit_states or self.peaks or self.times else 0

    def solve(self, problem: Problem) -> Findings:
        from seisfrag.methods.random_vibration import check, reporting, translation
        from seisfrag.methods.random_vibration.solution import (
            Options,
            Solver,
            make_axes,
            make_points,
        )

        guarded = self.safeguard and self.first_passage != "local_peak"
        options = Options(self.closure, self.first_passage, guarded, self.coupled_mean)
        axes = make_axes(problem, self.closure)
        points = make_points(problem, self.closure, axes.points)
        models = [point.model for point in points]
        processes = translation.gaussian_processes(problem)
        solvers = [Solver(problem, options, process, axes, points) for process in processes]
        findings, capped = models[0].describe(), []
        estimates: dict[str, list[list[Estimate]]] = {name: [] for name in problem.limit_states}
        tallies: dict[tuple[int, int], list[Tally]] = {}
        for slot, level in enumerate(problem.levels):
            solutions = [solver.at(level) for solver in solvers]
            moments = [solution.moments for solution in solutions]
            spreads = [reporting.largest_spreads(solution) for solution in solutions]
            for record, solution in enumerate(solutions):
                tallies[record, slot] = self._tallies(solution, processes[record], level)
            reporting.add_responses(findings, models[0], level, spreads)
            findings.series += [
                reporting.history(models[0], each[0], process.name, level)
                for process, each in zip(processes, moments, strict=True)
            ]
            capped += [level] * any(point.capped for each in moments for point in each)
            for name, by_level in estimates.items():
                by_level.append([solution.estimates[name] for solution in solutions])
        samples = self._checked(problem)
        simulated = check.simulate(problem, samples, self.seed, tallies) if samples else {}
        self._report(problem, estimates, simulated, findings)
        for own in tallies.values():
            for tally in own:
                tally.report(findings)
        if capped:
            findings.warnings.append(
                f"The closure reached its cap{reporting.at_levels(capped)}: the spring is yielding "
                "nearly all the time, and its linearisation cannot be trusted. Use the method mc."
            )
        for process in processes:
            findings.warnings += translation.coarse_noise(models[0], process)
        self._caution(problem, points, estimates, findings)
        return findings

    def _tallies(self, solution: "Solution", motion: Motion, level: float | None) -> list["Tally"]:
        """What `peaks` and `times` ask for, under one process at one level."""
        from seisfrag.methods.random_vibration.instants import Instants
        from seisfrag.methods.random_vibration.peak_density import PeakDensity

        tallies: list[Tally] = []
        if self.peaks:
            tallies.append(PeakDensity(self.peaks, solution, motion, level, self.coupled_mean))
        if self.times:
            tallies.append(Instants(self.times, solution, motion, level))
        return tallies

    def _report(
        self,
        problem: Problem,
        estimates: dict[str, list[list["Estimate"]]],
        simulated: dict[str, "Simulated"],
        findings: Findings,
    ) -> None:
        """Fill ``limit_states``, and ``rvt`` with what each probability was chosen from."""
        from seisfrag.methods.random_vibration import reporting

        parts = {
            name: np.mean(
                [[(e.pf, e.linearised, e.safeguard) for e in row] for row in rows], axis=1
            )
            for name, rows in estimates.items()
        }
        for slot, level in enumerate(problem.levels):
            for name, by_level in parts.items():
                pf, linearised, safeguard = by_level[slot]
                row = limit_state_row(level, name, float(pf), self.first_passage, 0)
                findings.add("limit_states", **row)
                count = simulated.get(name)
                findings.add(
                    "rvt",
                    level=level,
                    limit_state=name,
                    pf=pf,
                    pf_linearised=linearised,
                    pf_safeguard=safeguard,
                    pf_simulated=count and count.pf[slot],
                    std_error=count and count.std_error[slot],
                    agrees=count and not count.disagrees(by_level[:, 0])[slot],
                )
        for name, count in simulated.items():
            findings.warnings += reporting.disagreement(
                name, problem.levels, parts[name][:, 0], count
            )

    def _caution(
        self,
        problem: Problem,
        points: list["Point"],
        estimates: dict[str, list[list["Estimate"]]],
        findings: Findings,
    ) -> None:
        from seisfrag.methods.random_vibration import translation

        if len(points) > 1:
            findings.notes.append(
                f"Random parameters are averaged by {len(points)} point estimates."
            )
        if self.first_passage == "local_peak" and estimates:
            findings.warnings.append(
                "local_peak is the probability that one peak, at the strongest instant, passes the "
                "limit. It is not the probability of ever exceeding it, which is usually larger."
            )
        beyond_yield = {name: rows for name, rows in estimates.items() if not rows[0][0].elastic}
        if not beyond_yield:
            return
        centre, doubts = points[0], []
        for process in translation.gaussian_processes(problem):
            excitation = translation.excitation_at(
                process, centre.inputs, problem.setting.gauge, problem.levels[-1]
            )
            doubts += centre.model.doubts(excitation.narrow_band_period())
        if doubts:
            findings.warnings.append(
                "Linearisation tends to underestimate the response of this structure: "
                f"{'; and '.join(dict.fromkeys(doubts))}. Prefer the method mc."
            )
        rare = [name for name, rows in beyond_yield.items() if max(e.pf for e in rows[-1]) < _SMALL]
        if rare:
            findings.warnings.append(
                f"The probability of {', '.join(rare)} is below {_SMALL:g}, where linearisation "
                "can be wrong by orders of magnitude. Use importance_sampling, subset or mc."
            )
