"""What the tests of both directions share."""

import functools
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from seisfrag.base.units import Units
from seisfrag.importers.opensees.export.exporting import export_study
from seisfrag.importers.opensees.importing import Options, import_script
from seisfrag.study.loading import load
from seisfrag.study.yaml_reader import read_yaml

SCRIPTS = Path(__file__).with_name("scripts")


@functools.cache
def _why_no_opensees():
    code = "import openseespy.opensees"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    return done.stderr[-300:] if done.returncode else ""


def need_opensees():
    """Skips without OpenSeesPy, unless SEISFRAG_NEEDS_OPENSEES says that it must be there."""
    if reason := _why_no_opensees():
        (pytest.fail if os.environ.get("SEISFRAG_NEEDS_OPENSEES") else pytest.skip)(reason)


def in_opensees(script, *arguments):
    """What a script prints as JSON, in OpenSeesPy."""
    need_opensees()
    words = [sys.executable, script, *arguments]
    done = subprocess.run(words, capture_output=True, text=True, check=False, timeout=600)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def exported(study, folder):
    """The path of a study's script, written with its records."""
    found = export_study(load(study), None, "check")
    for name, text in {**found.records, "check.py": found.text}.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder / "check.py"


def imported(script, units=("kN", "m"), **options):
    """A script's study as a dictionary, and the import itself."""
    given = Units(force=units[0], length=units[1])
    found = import_script(script, given, Options(**{"replays": False} | options))
    return read_yaml(found.text)[0], found
