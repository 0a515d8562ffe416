"""A study's pushover or time histories, as the tables and the last lines of a script."""

import re
from typing import Any

import numpy as np

from seisfrag.analyses.analysis import Setting
from seisfrag.analyses.pushover import Pushover
from seisfrag.analyses.time_history import TimeHistory, usual_substeps
from seisfrag.base.errors import InputError
from seisfrag.importers.opensees.export.script import Script, literal
from seisfrag.importers.spelling import comment
from seisfrag.mechanics.pushing import Stop
from seisfrag.mechanics.time_step import NEWMARK_BETA
from seisfrag.motions.motion import Request
from seisfrag.structures.frame import Frame

_PUSH_STEPS = 400
_SHORT_OF_FAILURE = 0.999  # at the very point where a spring fails, it may have either force


def write_pushover(push: Pushover, setting: Setting, script: Script) -> list[str]:
    """Add its tables, and give the lines of ``main`` that run it."""
    loading = push.loading(setting.mean)
    if loading.adaptive:
        mend = "Choose a fixed pattern, as with --set analysis.pattern=modal."
        key = ("analysis", "pattern")
        raise InputError("an adaptive push cannot be written for OpenSees", mend, key=key)
    curves = push.capacity(setting.structure, setting.mean).curves
    end, about = float(curves.roof_displacement[0, -1]), "of the roof"
    if curves.stop[0] != Stop.DISPLACEMENT_LIMIT:
        end *= _SHORT_OF_FAILURE
        reason = Stop(curves.stop[0]).name.lower().replace("_", " ")
        about += f": just short of where seisfrag's push is ended by {reason}"
    script.parts.add("pushover")
    forces = loading.forces(curves.system)[0]
    script.constant("PATTERN", (forces / forces.sum()).tolist(), "floor forces, from the ground up")
    script.constant("TARGET", loading.direction * end, f"the last displacement {about}")
    script.constant("PUSH_STEPS", _PUSH_STEPS)
    return ["found |= push()"]


def write_histories(
    options: TimeHistory, setting: Setting, script: Script, folder: str
) -> tuple[list[str], dict[str, str]]:
    """Add their tables. Gives the lines of ``main``, and the text of each record by its path."""
    structure: Any = setting.structure
    mean, first = setting.mean, np.zeros(1, np.int64)
    if setting.example_level is not None:
        mend = "Give levels instead, as with --set 'intensity={measure: sa, levels: [0.5, 1]}'."
        key = ("intensity", "search")
        raise InputError("a search cannot be written for OpenSees", mend, key=key)
    if options.axial_force == "varying" and structure.has_diagrams:
        cause = "hinges that follow a P–M diagram cannot be written for OpenSees"
        raise InputError(cause, "Set it to gravity.", key=("analysis", "axial_force"))
    dynamics = structure.assemble(mean)
    integrator = options.integrator if options.integrator in NEWMARK_BETA else None
    longest = float(dynamics.longest_step(integrator or "average_acceleration")[0])
    given = options.substeps if "exact" not in dynamics.integrators or integrator else None
    records, files, runs = {}, {}, []
    for index, motion in enumerate(setting.motions):
        if motion.fresh:
            cause = (
                "this process draws a fresh motion for each sample, so it has no record to write"
            )
            raise InputError(cause, "Give it a 'count'.", key=motion.key)
        substeps = script.refinement * (given or int(usual_substeps(motion.dt, longest)))
        for level in setting.levels_of(index) or (None,):
            levels = None if level is None else np.array([level])
            shaking, _ = motion.excitation(Request(mean, first, first, setting.gauge, levels))
            if motion.name not in records:
                stem = re.sub(r"[^A-Za-z0-9_-]+", "_", motion.name)[:60]
                path = f"{folder}/{index + 1:02}_{stem}.txt"
                ground = shaking.acceleration[:, shaking.columns[0]]
                files[path] = "".join(f"{value:.9g}\n" for value in ground)
                records[motion.name] = path, motion.dt, substeps
            runs.append((motion.name, level, float(shaking.scales[0] / mean.units.gravity)))
    script.parts.add("history")
    _limits(options, setting, script, dynamics.system.heights)
    script.constant("NEWMARK_BETA", NEWMARK_BETA[integrator or "average_acceleration"])
    about = "Each record's file (in g, as analysed), its step, and the steps that each is cut into."
    script.table("RECORDS", records, [about])
    script.tables += [*comment("The record, the level and the factor of each run."), "RUNS = ["]
    script.tables += [*(f"    {literal(run)}," for run in runs), "]"]
    return [
        'found["runs"] = [',
        '    {"record": record, "level": level, "scale": scale, **shake(record, scale)}',
        "    for record, level, scale in RUNS",
        "]",
    ], files


def _limits(options: TimeHistory, setting: Setting, script: Script, heights: Any) -> None:
    structure: Any = setting.structure
    limit = 1.0  # a stick that has lost its strength runs away
    if options.collapse_drift:
        limit = float(options.collapse_drift.evaluate(setting.mean)[0])
    elif isinstance(structure, Frame):
        limit = float(structure.mechanics(setting.mean).toppling_drift)
    reported = structure.history_responses(setting.mean.units)
    storeys = [] if heights is None else enumerate(heights[0].tolist(), start=1)
    kept = [height if f"drift_{number}" in reported else None for number, height in storeys]
    script.constant("HEIGHTS", kept, "of the storeys that have a drift")
    script.constant("COLLAPSE_DRIFT", limit, "ends a run")
    script.constant("ROOF", "displacement" if "displacement" in reported else "roof_displacement")
