"""From a file, or an archive of files, to the channels that it holds."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.sources import checksum, read_bytes
from seisfrag.base.text import decode, expand, table_text
from seisfrag.motions.formats import (
    afad,
    archive,
    asa,
    columns,
    cosmos,
    csmip_v1,
    csmip_v2,
    cwb,
    esm,
    geonet,
    itaca,
    knet,
    peer,
    renadic,
    seismology,
    usgs_smc,
)
from seisfrag.motions.formats.channel import Channel, NotAccelerationError, too_long
from seisfrag.motions.formats.contents import Contents
from seisfrag.motions.formats.fields import HEAD
from seisfrag.motions.formats.seismology import Neighbours

# The first to recognise a file reads it. GeoNet and RENADIC open with the words that CSMIP does.
READERS = (
    peer,
    cosmos,
    geonet,
    renadic,
    csmip_v1,
    csmip_v2,
    usgs_smc,
    knet,
    esm,
    itaca,
    asa,
    afad,
    cwb,
)


def open_file(path: Path, file: str, by_rows: bool = False) -> list[Contents]:
    """What the file at ``path`` holds. Messages and records call it ``file``."""

    def neighbours() -> Iterator[bytes]:
        for other in sorted(path.parent.glob("*.[xX][mM][lL]")):
            yield read_bytes(other)

    return parse(read_bytes(path), file, by_rows, neighbours)


def parse(
    data: bytes, file: str, by_rows: bool = False, neighbours: Neighbours = tuple
) -> list[Contents]:
    """What a file's bytes hold: one `Contents`, or one for each record file of a zip archive."""
    if not archive.recognises(data):
        return [_contents(data, file, by_rows, neighbours)]
    members = archive.members(data, file)
    documents = [data for name, data in members.items() if name.lower().endswith(".xml")]
    found, complaints = [], []
    # Agencies pack notes, search results and figures with their records, so plain text is read
    # only from an archive that has nothing else.
    known = {name: data for name, data in members.items() if _is_of_an_agency(data, name)}
    for name, member in (known or members).items():
        if not known and not archive.may_be_a_table(name):
            continue
        try:
            found.append(_contents(member, name, by_rows, lambda: documents))
        except NotAccelerationError as error:
            complaints.append(error)
    if not found:
        raise complaints[0] if complaints else InputError("holds no record", file=file)
    return _without_raw_twins(found)


def _is_of_an_agency(data: bytes, file: str) -> bool:
    if seismology.format_of(data):
        return True
    try:
        head = decode(data, file)[:HEAD]
    except InputError:
        return False
    return any(reader.recognises(head) for reader in READERS)


def _contents(data: bytes, file: str, by_rows: bool, neighbours: Neighbours) -> Contents:
    try:
        # Absurd values overflow quietly here, and are refused once they are in g.
        with np.errstate(all="ignore"):
            name, channels = _channels(expand(data, file), by_rows, neighbours)
        if not channels:
            raise InputError("holds no channel")
    except InputError as error:
        raise error.in_file(file) from None
    return Contents(file, name, checksum(data), channels)


def _channels(data: bytes, by_rows: bool, neighbours: Neighbours) -> tuple[str, list[Channel]]:
    if kind := seismology.format_of(data):
        return kind, seismology.read(data, kind, neighbours)
    text = table_text(data, "")
    if text.count("\n") > limits.TABLE_LINES:
        raise too_long()
    if re.match(r"\s*+<(?:!doctype|html|\?xml)", text, re.IGNORECASE):
        raise NotAccelerationError("is a web page or an XML document, not a record")
    spaced = text.replace("\xa0", " ")  # as it is when copied from a web page
    for reader in READERS:
        if reader.recognises(spaced[:HEAD]):
            return reader.NAME, reader.read(spaced)
    return columns.NAME, columns.read(text, by_rows)


def _without_raw_twins(found: list[Contents]) -> list[Contents]:
    """Where an archive has a record both unprocessed and processed, keep the processed one."""

    def stem(contents: Contents) -> str:
        return contents.base_name.rpartition(".")[0].lower()

    processed = {stem(contents) for contents in found if contents.channels[0].corrected}
    return [each for each in found if each.channels[0].corrected or stem(each) not in processed]
