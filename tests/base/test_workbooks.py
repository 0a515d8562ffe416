import io
import zipfile

import openpyxl
import pytest

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.tables import read_table
from seisfrag.base.workbooks import workbook_text

ROWS = [["Stripes, May"], [], ["record", "level\n(g)"], ["Kobe, 1995", 0.1 + 0.2], ["#7", 2]]


def workbook(*sheets, formats=()):
    book = openpyxl.Workbook()  # whose first sheet stays empty
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Table {number + 1}")
        for row in rows:
            sheet.append(row)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return stream.getvalue()


def test_the_one_filled_sheet_is_the_table_and_lines_are_its_rows():
    sheet = read_table(workbook(ROWS), "a.xlsx")
    assert sheet.texts("record") == ["Kobe, 1995", "#7"]
    assert sheet.numbers("level") == pytest.approx([0.3, 2], rel=1e-15)
    assert (sheet.units, sheet.lines.tolist()) == (("", "g"), [4, 5])


def test_rows_beyond_the_stated_size_are_read():
    assert len(read_table(edited(workbook(ROWS), b'"A1:B5"', b'"A1:B4"'), "a.xlsx")) == 2


def test_a_percentage_is_read_as_it_is_shown():
    formats = [("A2", "0.0%"), ("B2", "0%"), ("C2", '0"%"')]
    sheet = read_table(workbook([["a (%)", "b", "c (%)"], [0.02, 0.02, 2]], formats=formats), "a")
    assert [sheet.numbers(column)[0] for column in range(3)] == [2, 0.02, 2]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: workbook(ROWS, ROWS), "2 filled sheets: 'Table 1', 'Table 2'"),
        (lambda: workbook(), "empty workbook"),
        (lambda: workbook([[1, 2, "=A1*B1"]]), "cell C1 has never been calculated"),
        (lambda: workbook(ROWS)[:-30], "truncated or damaged workbook"),
        (lambda: edited(workbook(ROWS), b"</row>", b"</ro>"), "damaged workbook"),
        (
            lambda: edited(
                workbook(ROWS), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'
            ),
            "damaged workbook",
        ),
    ],
)
def test_a_doubtful_workbook_is_refused(make, cause):
    with pytest.raises(InputError, match=f"a.xlsx: .*{cause}"):
        read_table(make(), "a.xlsx")


@pytest.mark.parametrize("limit", ["ARCHIVE_MEMBERS", "TABLE_LINES", "TABLE_CELLS"])
def test_a_workbook_past_a_limit_is_refused(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="more than the limit of 3"):
        workbook_text(workbook(ROWS), "a.xlsx")


def test_a_workbook_expands_no_further_than_an_archive():
    padded = edited(workbook(ROWS), b"</row>", b"</row>" + b" " * 2**20)
    with pytest.raises(InputError, match="limit of 1 MiB"):
        workbook_text(padded, "a.xlsx", limit=2**20)


def test_numbers_kept_as_text_may_have_spaces_between_their_thousands():
    data = workbook([["step", "shear"], [1, "900,5"], [2, "1\xa0400,5"]])
    assert read_table(data, "push.xlsx").numbers("shear").tolist() == [900.5, 1400.5]


def test_a_sheet_longer_than_excels_is_refused_unread():
    data = edited(workbook(ROWS), b"</sheetData>", b"<row></row>" * 2**20 + b"</sheetData>")
    with pytest.raises(InputError, match="1,048,576 rows"):
        workbook_text(data, "long.xlsx")
