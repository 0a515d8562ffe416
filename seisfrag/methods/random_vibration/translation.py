"""From a study's structure and processes to equations and excitations, or the reason why not."""

from collections.abc import Collection

import numpy as np

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.methods.problem import Problem
from seisfrag.methods.random_vibration.excitation import Excitation
from seisfrag.methods.random_vibration.model import LinearModel, Model
from seisfrag.methods.random_vibration.under_noise import Noise
from seisfrag.methods.random_vibration.under_summation import Summed
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.motion import Motion
from seisfrag.motions.processes.filtered_noise import NoiseEnsemble
from seisfrag.motions.processes.greens_function import SummedEnsemble
from seisfrag.structures.common.storeyed import Storeyed
from seisfrag.structures.common.structure import Structure, Vibrating

Gaussian = NoiseEnsemble | SummedEnsemble

USE_MC = "Use the method mc."
_STEPS_A_PERIOD = 10  # at which straight lines between points lose 3% of the amplitude


def gaussian_processes(problem: Problem) -> list[Gaussian]:
    """The study's motions.

    Raises:
        InputError: one is not a Gaussian process with known moments, or is not scaled as one.
    """
    setting = problem.setting
    if setting.stripes:
        raise InputError(
            "rvt scales each process to every level, and stripes have motions of their own",
            "Give 'levels' and 'records', or use mc.",
            key=("intensity", "stripes"),
        )
    if not setting.motions:
        raise InputError(
            "rvt needs a random process under 'records'",
            "Add one, such as {synthetic: clough_penzien, …}, or use the method mc.",
        )
    processes = [_gaussian(motion) for motion in setting.motions]
    if problem.search:
        raise InputError(
            "rvt has no single runs whose capacities could be searched for",
            "Give 'levels', or use the method mc.",
            key=("intensity", "search"),
        )
    gauge = setting.gauge
    if gauge and setting.levels and gauge.name not in ("arias", "scale", "magnitude"):
        raise InputError(
            f"rvt cannot scale each motion to its own {gauge.name}: the process would no longer be "
            "Gaussian",
            "Use the measure arias, scale or magnitude, or the method mc.",
            key=("intensity", "measure"),
        )
    return processes


def _gaussian(motion: Motion) -> Gaussian:
    if not motion.fresh:
        cause = f"rvt needs a random process, and {motion.name} is a fixed record"
        mend = "Use the method mc, or a 'synthetic' process without 'count'."
    elif not isinstance(motion, Gaussian):
        cause = f"rvt needs the covariance of a process, which {motion.name} does not have"
        mend = "Use the method mc, or white_noise, kanai_tajimi, clough_penzien or greens_function."
    elif motion.to_peak:
        cause = f"rvt needs a Gaussian process, and 'pga' scales each motion of {motion.name} apart"
        mend = "Set the strength by 's0' or 'scale', or use the method mc."
    elif isinstance(motion, NoiseEnsemble) and motion.process.cutoff is not None:
        cause = f"rvt follows the whole output of the filter, and {motion.name} has a 'cutoff'"
        mend = "Remove it, or use the method mc."
    else:
        return motion
    raise InputError(cause, mend, key=("records",))


def build_model(
    structure: Structure | None, inputs: Inputs, closure: str, wanted: Collection[str]
) -> Model:
    """The equations of one sample, which read the ``wanted`` responses if they can.

    Raises:
        InputError: the structure has no linearisation.
    """
    if not isinstance(structure, Vibrating):
        raise InputError("rvt needs a structure's equations of motion", USE_MC, key=("structure",))
    structure.refuse_devices("rvt", USE_MC)
    if isinstance(structure, Storeyed) and any(structure.rules):
        from seisfrag.methods.random_vibration.chain import StackModel

        if getattr(structure.damping, "basis", "") == "tangent":
            cause = "rvt has no linearisation of damping with 'basis: tangent'"
            raise InputError(cause, USE_MC, key=("structure", "damping", "basis"))
        _limit(len(structure.rules), limits.RVT_YIELDING_STOREYS, "storeys if any yields")
        return StackModel(structure, inputs, closure)
    dynamics = structure.assemble(inputs)
    if isinstance(dynamics, ElasticDynamics):
        _limit(dynamics.ratios.shape[1], limits.RVT_MODES, "modes")
        return LinearModel(dynamics, wanted, inputs.units)
    from seisfrag.methods.random_vibration.reduction import Frame, ReducedFrame

    if isinstance(structure, Frame):
        return ReducedFrame(structure, inputs, closure)
    cause = f"rvt has no linearisation of a {structure.type} that yields"
    raise InputError(cause, USE_MC, key=("structure",))


def _limit(count: int, most: int, what: str) -> None:
    if count > most:
        cause = f"rvt takes up to {most} {what}, and the structure has {count}"
        raise InputError(
            cause, "Use the method mc, which is faster at this size.", key=("structure",)
        )


def check_steps(model: Model, process: Gaussian) -> None:
    """Raise `InputError` if the moment equations would take too many steps."""
    fastest = abs(model.equations.roots[-1])
    if (
        model.equations.springs is not None
        and fastest * process.points * process.dt > limits.RVT_RADIANS
    ):
        raise InputError(
            f"the shortest period, {2 * np.pi / fastest:.2g} s, is too short for rvt to step "
            f"through the {process.points * process.dt:.4g} s of {process.name}",
            "Check the units of mass and stiffness, or use the method mc.",
            key=("structure",),
        )


def coarse_noise(model: Model, process: Gaussian) -> list[str]:
    """A warning, if simulated motions lack power that the theory has at the structure's period."""
    period = 2 * np.pi / abs(model.equations.roots[0])
    white = isinstance(process, NoiseEnsemble) and process.process.synthetic == "white_noise"
    if not white or period >= _STEPS_A_PERIOD * process.dt:
        return []
    return [
        f"rvt takes {process.name} as white at every frequency, but a simulation draws it every "
        f"{process.dt:g} s, and so shakes a period of {period:.2g} s less. To compare them, give "
        f"it a 'dt' of {period / _STEPS_A_PERIOD / 2:.1g} s."
    ]


def excitation_at(
    process: Gaussian, inputs: Inputs, gauge: Gauge | None, level: float | None
) -> Excitation:
    """One sample of a process before any scaling. Only a level of magnitude changes it."""
    if isinstance(process, NoiseEnsemble):
        return Noise(process.process, inputs)
    if gauge and gauge.name == "magnitude" and level is not None:
        magnitudes = np.array([level])
    else:
        magnitudes = process.magnitudes(inputs)
    (summation,) = process.process.summations(inputs, magnitudes)
    return Summed(process, summation, inputs.units.gravity)


def factor_at(process: Gaussian, inputs: Inputs, gauge: Gauge | None, level: float | None) -> float:
    """What one sample of a process is multiplied by at a level, as it is in a simulation."""
    own = 1.0 if process.amplitude is None else float(process.amplitude.evaluate(inputs)[0])
    if gauge is None or level is None or gauge.name == "magnitude":
        return own
    if gauge.name == "scale":
        return own * level
    arias = process.expected_arias(inputs)[0]
    if not arias > 0:
        cause = f"{process.name} is zero throughout, and so cannot be scaled"
        raise InputError(cause, "Check its strength and its envelope.", key=("records",))
    return float(np.sqrt(level / arias))


def readable(model: Model, response: str, limit_state: str) -> str:
    """The response, if the equations give it.

    Raises:
        InputError: they do not.
    """
    if not model.gives(response):
        kind = "is linear" if model.equations.springs is None else "yields"
        raise InputError(
            f"rvt has no linearisation of the response '{response}' of a structure that {kind}",
            "Limit a displacement or a drift instead, or use the method mc.",
            key=("limit_states", limit_state),
        )
    return response
