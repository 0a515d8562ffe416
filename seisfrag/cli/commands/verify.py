"""``seisfrag verify``."""

from pathlib import Path

import click

from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.files import write_whole
from seisfrag.cli import options
from seisfrag.cli.outputs import check_junit
from seisfrag.cli.terminal import complain, print_table, say


@click.command("verify")
@click.argument("studies", nargs=-1, required=True, type=options.PATH)
@options.overrides
@options.workers
@options.allow_code
@click.option("--junit", type=options.PATH, help="Also write the outcome as JUnit XML.")
def command(
    studies: tuple[Path, ...],
    overrides: tuple[str, ...],
    workers: int | None,
    allow_code: bool,
    junit: Path | None,
) -> None:
    """Run studies and compare them with their `expect` blocks.

    Exits with 1 if any value differs. It writes no results.
    """
    from seisfrag.cli.junit import junit_xml
    from seisfrag.cli.progress import progress_bar
    from seisfrag.cli.summary import print_warnings
    from seisfrag.study.loading import load
    from seisfrag.study.running import RunOptions, execute
    from seisfrag.study.verification import judge

    if junit:
        check_junit(junit)
    verdicts, errors, status = {}, {}, 0
    for path in studies:
        try:
            study = load(path, overrides)
            expected = study.cases[0].file.expect
            if not expected:
                raise InputError("has nothing to verify", "Add an 'expect' block.", str(path))
            print_warnings(study)
            with progress_bar(True) as progress:
                how = RunOptions(workers, allow_code=allow_code, progress=progress)
                results = execute(study, None, how)
        except (InputError, AnalysisError) as error:  # the other studies are still verified
            complain(str(error))
            errors[str(path)] = str(error)
            status = max(status, 2 if isinstance(error, InputError) else 3)
            continue
        found = verdicts[str(path)] = [judge(expectation, results) for expectation in expected]
        rows = [
            {
                "value": verdict.name,
                "expected": verdict.expectation.value,
                "found": verdict.found,
                "verdict": "MISMATCH" if verdict.mismatch else "ok",
                "source": verdict.expectation.source,
            }
            for verdict in found
        ]
        print_table(study.title, rows)
        print_warnings(results, study.warnings)
        wrong = [verdict for verdict in found if verdict.mismatch]
        for verdict in wrong:
            say(f"{verdict.name}: {verdict.mismatch}")
        say(f"{path}: {len(found) - len(wrong)} of {len(found)} values agree.\n")
        status = max(status, int(bool(wrong)))
    if junit:
        write_whole(junit, junit_xml(verdicts, errors))
    raise SystemExit(status)
