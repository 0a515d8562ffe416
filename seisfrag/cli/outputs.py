"""Guards on the files that commands are told to write, since one may be named by mistake."""

import re
from pathlib import Path

from seisfrag.base.errors import InputError

_NOT_OUTPUTS = {".yaml": "a study", ".yml": "a study", ".toml": "a study", ".h5": "a results file"}
_OTHER_MARKUP = re.compile(rb"<(!doctype html|html|svg|nrml|FDSNStationXML)\b", re.IGNORECASE)


def spare_studies(path: Path, option: str) -> None:
    """Refuse to write a table or a page over a study or its results."""
    if (kind := _NOT_OUTPUTS.get(path.suffix.lower())) and path.exists():
        raise InputError(f"is {kind}, and {option} would replace it", "Name another.", str(path))


def check_junit(path: Path) -> None:
    """Refuse to replace anything but an empty file or an XML one that holds no model or data."""
    if not path.exists():
        return
    if path.is_file():
        with path.open("rb") as stream:
            head = stream.read(2000).removeprefix(b"\xef\xbb\xbf").lstrip()
        is_xml = head.startswith(b"<") and (path.suffix.lower() == ".xml" or b"<testsuite" in head)
        if not head or (is_xml and not _OTHER_MARKUP.search(head)):
            return
    raise InputError(
        "is not an XML report of tests, so --junit will not replace it",
        "--junit takes the name of the file to write, as in --junit verdicts.xml.",
        str(path),
    )
