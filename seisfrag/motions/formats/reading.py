"""From a file, or an archive of files, to the channels that it holds."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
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
    bhrc,
    columns,
    cosmos,
    csmip_v1,
    csmip_v2,
    cwb,
    esm,
    geonet,
    itaca,
    knet,
    knet_csv,
    peer,
    renadic,
    seismology,
    usc,
    usgs_smc,
)
from seisfrag.motions.formats.channel import Channel, NotAccelerationError, too_long
from seisfrag.motions.formats.contents import Contents
from seisfrag.motions.formats.fields import HEAD
from seisfrag.motions.formats.omissions import Omissions
from seisfrag.motions.formats.picked import RecordColumns
from seisfrag.motions.formats.seismology import Neighbours

# The first to recognise a file reads it. GeoNet, RENADIC and USC open as CSMIP does.
READERS = (
    peer,
    cosmos,
    geonet,
    renadic,
    usc,
    csmip_v1,
    csmip_v2,
    usgs_smc,
    bhrc,
    knet,
    knet_csv,
    esm,
    itaca,
    asa,
    afad,
    cwb,
)


def documents_beside(path: Path) -> Neighbours:
    """Gives the XML files in a file's folder."""

    def neighbours() -> Iterator[bytes]:
        for other in sorted(path.parent.glob("*.[xX][mM][lL]")):
            yield read_bytes(other)

    return neighbours


def parse(data: bytes, file: str, by_rows: bool = False) -> list[Contents]:
    """What a file's bytes hold."""
    return Reader(by_rows).parse(data, file)


@dataclass(frozen=True)
class Reader:
    """Reads files, with what the user says of the layout of plain text."""

    by_rows: bool = False
    picked: RecordColumns | None = None
    omissions: Omissions = field(default_factory=Omissions)

    def parse(self, data: bytes, file: str, neighbours: Neighbours = tuple) -> list[Contents]:
        """One `Contents` for a file's bytes, or one for each record file of an archive."""
        expanded = expand(data, file)
        if archive.recognises(expanded):
            members = archive.members(expanded, file)
            return self.parse_members(members, file, archive.documents(members))
        try:
            # Absurd values overflow quietly here, and are refused once they are in g.
            with np.errstate(all="ignore"):
                name, channels = self._channels(expanded, neighbours)
            if not channels:
                raise InputError("holds no channel")
        except InputError as error:
            raise error.in_file(file) from None
        return [Contents(file, name, checksum(data), channels)]

    def parse_members(
        self, members: Mapping[str, bytes], file: str, neighbours: Neighbours
    ) -> list[Contents]:
        """The record files among the members of the archive ``file``."""
        # Agencies pack notes, search results and figures with their records, so plain text is read
        # only from an archive that has nothing else, and workbooks last of all.
        tables = [name for name in members if archive.may_be_a_table(name)]
        wanted = set(
            [name for name, data in members.items() if _is_of_an_agency(data, name)]
            or [name for name in tables if not archive.is_a_workbook(name)]
            or tables
        )
        found, complaints = [], []
        for name, data in members.items():
            within = name.removeprefix(f"{file}/")
            if name not in wanted:
                reason = "in no agency's format" if archive.may_be_a_table(name) else "no record"
                self.omissions.add(reason, within)
                continue
            try:
                found += self.parse(data, name, neighbours)
            except NotAccelerationError as error:
                self.omissions.add("no accelerations", within)
                complaints.append(error)
        if not found:
            raise complaints[0] if complaints else InputError("holds no record", file=file)
        return self._without_raw_twins(found)

    def _channels(self, data: bytes, neighbours: Neighbours) -> tuple[str, list[Channel]]:
        if kind := seismology.format_of(data):
            self._refuse_columns(kind)
            return kind, seismology.read(data, kind, neighbours)
        text = table_text(data, "")
        if text.count("\n") > limits.TABLE_LINES:
            raise too_long()
        if re.match(r"\s*+<(?:!doctype|html|\?xml)", text, re.IGNORECASE):
            raise NotAccelerationError("is a web page or an XML document, not a record")
        spaced = text.replace("\xa0", " ")  # as it is when copied from a web page
        for reader in READERS:
            if reader.recognises(spaced[:HEAD]):
                self._refuse_columns(reader.NAME)
                return reader.NAME, reader.read(spaced)
        return columns.NAME, columns.read(text, self.by_rows, self.picked)

    def _refuse_columns(self, kind: str) -> None:
        if self.picked:
            raise InputError(
                f"is a {kind} file, and 'columns' is for plain tables", "Use 'component'."
            )

    def _without_raw_twins(self, found: list[Contents]) -> list[Contents]:
        """Where an archive has a record both unprocessed and processed, keep the processed one."""

        def stem(contents: Contents) -> str:
            return contents.base_name.rpartition(".")[0].lower()

        processed = {stem(contents) for contents in found if contents.channels[0].corrected}
        kept = []
        for contents in found:
            if contents.channels[0].corrected or stem(contents) not in processed:
                kept.append(contents)
            else:
                self.omissions.add("the unprocessed twin of a record", contents.base_name)
        return kept


def _is_of_an_agency(data: bytes, file: str) -> bool:
    if seismology.format_of(data):
        return True
    try:
        head = decode(data, file)[:HEAD]
    except InputError:
        return False
    return any(reader.recognises(head) for reader in READERS)
