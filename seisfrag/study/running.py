"""Running a study, from its file to its results."""

import errno
import os
import platform
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.version import __version__
from seisfrag.execution.engine import Engine, Threads
from seisfrag.execution.journal import Journal
from seisfrag.results.comparison import compare_cases
from seisfrag.results.exploring import Results
from seisfrag.results.folder import refuse_others_files
from seisfrag.results.outputs import table_files
from seisfrag.results.reading import open_results
from seisfrag.results.writing import ResultsWriter
from seisfrag.study.description import fingerprint
from seisfrag.study.gathering import side_by_side
from seisfrag.study.lanes import Lanes
from seisfrag.study.loading import Overrides, Source, Study, load
from seisfrag.study.retrofits import with_benefits
from seisfrag.study.solving import Progress, Solver
from seisfrag.study.workspace import Workspace, occupy

_ALWAYS_WRITTEN = ("results.h5", "summary.json", "tables/responses.csv", "tables/limit_states.csv")
_RESUME = "The finished analyses are kept: run again with --resume to go on from them."


def silent(label: str, total: int | None) -> Callable[[int], None]:
    """Shows no progress."""
    return lambda runs: None


@dataclass(frozen=True)
class RunOptions:
    """How a study is run, as `run` describes them. None of them changes a number."""

    workers: int | None = None
    scheduler: str | None = None
    resume: bool = False
    report: bool = True
    allow_code: bool = False
    progress: Progress = silent
    notify: Callable[[str], None] = lambda text: None
    figures: str = "svg"
    xlsx: bool = False


def run(
    study: Study | Source,
    out: str | os.PathLike[str] | None = None,
    *,
    overrides: Overrides = (),
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    report: bool = True,
    allow_code: bool = False,
) -> Results:
    """Run a study.

    Args:
        study: what `load` returned, or anything that it takes.
        out: a folder for results.h5, summary.json, the tables and the report. Without one, no
            file is left behind.
        overrides: as `load` takes them, for a study that is not loaded yet.
        workers: how many cores to use; all by default. It never changes a number.
        scheduler: the address of a Dask scheduler, or "local" to start one.
        resume: go on from the checkpoints that an interrupted run left in ``out``.
        report: whether to write report.html and its figures.
        allow_code: let a ``python`` or ``command`` structure run, with all your rights.

    Raises:
        InputError: the study is wrong.
        AnalysisError: it is valid, but reached no answer.
    """
    if not isinstance(study, Study):
        study = load(study, overrides)
    elif overrides:
        raise InputError(
            "a study that is already loaded takes no overrides", "Give them to load()."
        )
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    options = RunOptions(workers, scheduler, resume, report, allow_code)
    return execute(study, None if out is None else Path(out), options)


def execute(study: Study, out: Path | None, options: RunOptions) -> Results:
    """`run`, for a loaded study."""
    _check_leave(study, options)
    if out is None:
        return _run_unsaved(study, options)
    with occupy(out) as workspace:
        asked = ["report.html"] * options.report + ["tables.xlsx"] * options.xlsx
        refuse_others_files(out, [*_ALWAYS_WRITTEN, *asked])
        try:
            journal = workspace.open_journal(
                fingerprint(study.provenance, __version__), options.resume
            )
            results = _solve(study, workspace.draft / "results.h5", journal, options)
            workspace.write(table_files(results))
            if options.report:
                from seisfrag.results.report import report_files

                workspace.write(report_files(results, options.figures))
            if options.xlsx:
                from seisfrag.results.workbook import workbook_files

                workspace.write(workbook_files(results))
            _publish(workspace)
        except KeyboardInterrupt:
            kept = workspace.journal and workspace.journal.entries
            raise KeyboardInterrupt(_RESUME if kept else "") from None
        except OSError as error:
            raise AnalysisError(f"{out} cannot be written: {_reason(error)}. {_RESUME}") from None
        except InputError as error:
            # The study must change, and its checkpoints cannot outlive that. A user's model may
            # instead be mended outside the study, by installing what it lacks.
            own = any(case.file.structure and case.file.structure.runs_code for case in study.cases)
            if error.key and not own:
                workspace.discard_journal()
            raise
    results.source.move(out / "results.h5")
    return results


def _publish(workspace: Workspace) -> None:
    try:
        workspace.publish()
    except InputError as error:
        raise replace(error, mend=f"Move it. {_RESUME}") from None
    except OSError as error:
        places = [Path(name) for name in (error.filename, error.filename2) if name]
        place = min(places, key=lambda path: len(path.parts), default=workspace.folder)
        raise AnalysisError(
            f"{place} cannot be replaced: {_reason(error)}. Close it, if it is open in another "
            f"program. The earlier results are as they were. {_RESUME}"
        ) from None


def _check_leave(study: Study, options: RunOptions) -> None:
    for case in study.cases:
        structure = case.file.structure
        if structure and structure.runs_code and not options.allow_code:
            with case.document.placing_errors():
                raise InputError(
                    f"a '{structure.type}' structure runs the study's code with all your rights",
                    "If you trust it, add --allow-code.",
                    key=("structure", "type"),
                )


def _reason(error: OSError) -> str:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    return (
        "the disk is full"
        if full
        else os.strerror(error.errno).lower()
        if error.errno
        else str(error)
    )


def _run_unsaved(study: Study, options: RunOptions) -> Results:
    """Runs still go to disk, to keep memory flat, in a file that lasts as long as its readers."""
    folder = Path(tempfile.mkdtemp(prefix="seisfrag-"))
    try:
        results = _solve(study, folder / "results.h5", None, options)
    except BaseException as error:
        shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, OSError):
            raise AnalysisError(f"{folder} cannot be written: {_reason(error)}") from None
        raise
    weakref.finalize(results.source, shutil.rmtree, folder, ignore_errors=True)
    return results


@contextmanager
def _workers(study: Study, options: RunOptions) -> Iterator[Engine]:
    with ExitStack() as stack:
        for case in study.cases:
            case.problem.evaluator.start()
            stack.callback(case.problem.evaluator.stop)
        engine: Engine
        if options.scheduler:
            from seisfrag.execution.cluster import Cluster

            engine = Cluster(options.scheduler, options.workers, options.notify)
        else:
            engine = Threads(options.workers)
        stack.callback(engine.close)
        yield engine


def _solve(study: Study, path: Path, journal: Journal | None, options: RunOptions) -> Results:
    writer = ResultsWriter(path, pooled=study.is_listed)
    try:
        with _workers(study, options) as engine:
            solver = Solver(engine, writer, journal, _progress(study, options.progress))
            solved = (
                (case.name, solver.solve(case, study.inputs[case.name], made))
                for case, made in Lanes(engine, journal).ahead_of(study.cases)
            )
            findings = side_by_side(with_benefits(study.cases, solved), study.by_kind)
        findings.tables |= study.listing.tables
        findings.warnings[:0] = study.listing.warnings
        if comparison := compare_cases(findings):
            findings.tables["comparison"] = comparison
        if any((project := dict(study.cases[0].file.project)).values()):
            findings.add("project", case="", **project)
        writer.finish(
            study.title, study.cases[0].file.units, _versions(), study.provenance, findings
        )
    finally:
        writer.abandon()
    return open_results(path)


def _progress(study: Study, progress: Progress) -> Progress:
    """Many cases share one bar."""
    if not study.by_kind:
        return progress
    advance = progress(f"{len(study.cases):,} cases", study.planned_runs)
    return lambda label, total: advance


def _versions() -> dict[str, str]:
    from importlib.metadata import version

    libraries = {name: version(name) for name in ("numpy", "scipy", "numba")}
    return {"seisfrag": __version__, "python": platform.python_version(), **libraries}
