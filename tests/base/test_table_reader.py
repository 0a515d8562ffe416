import gzip
import locale

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number
from seisfrag.base.tables import read_table
from seisfrag.base.text import decode

CLEAN = "record,level,drift\nKobe 1995,0.25,1.5e-3\nDüzce,1.5,-0.02\nRSN 6,2,4\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def quoted(text, mark):
    rows = (line.split(mark) for line in text.splitlines())
    return "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)


def read(text):
    return read_table(text.encode(), "table.csv")


DIALECTS = {
    "clean": CLEAN,
    "semicolons and decimal commas": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "spaces": 'record level drift\n"Kobe 1995"  0.25 1.5e-3\nDüzce\t1.5 -0.02\n"RSN 6" 2 4',
    "spaces after commas": CLEAN.replace(",", " , "),
    "quotes": quoted(CLEAN, ","),
    "quoted decimal commas": quoted(SEMICOLONS, ";"),
    "upper case and units": CLEAN.replace("record,level,drift", "RECORD,Level (g),Drift [-]"),
    "a row of units": CLEAN.replace("drift\n", "drift\n,g,-\n"),
    "units of SAP2000": CLEAN.replace("drift\n", "drift\nText,KN-m,Unitless\n"),
    "an unknown unit": CLEAN.replace("drift\n", "drift\nText,g,storeys\n"),
    "units twice": CLEAN.replace("level,drift\n", "level（g）,drift\n-,-,-\n"),
    "a wrapped header": CLEAN.replace("level", '"level\n(g)"'),
    "a header in a comment": "# " + CLEAN,
    "titles": "sep=,\nStripes of 3 May, 2024\nruns,45\n\n" + CLEAN,
    "a padded title": "Results 2024;;\n;;\n" + SEMICOLONS,
    "empty rows and comments": CLEAN.replace("\n", "\n\n,,\n# 1,2,3\n"),
    "empty last columns": CLEAN.replace("\n", ",,\n"),
    "an empty first column": "," + CLEAN.replace("\n", "\n,"),
    "a trailer": CLEAN + "\nExported on 3 May 2024\n",
    "Fortran and typography": CLEAN.replace("1.5e-3", "1.5D-003").replace("-0.02", "\u22122%"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_clean_table(dialect):
    sheet = read(DIALECTS[dialect])
    assert sheet.texts("record") == ["Kobe 1995", "Düzce", "RSN 6"]
    assert sheet.numbers("level").tolist() == [0.25, 1.5, 2]
    assert sheet.numbers("drift").tolist() == [0.0015, -0.02, 4]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_and_line_ending_gives_one_text(encoding, ending):
    data = CLEAN.replace("\n", ending).encode(encoding)
    assert decode(data, "a") == decode(gzip.compress(data), "a") == CLEAN


@pytest.mark.pitfall("Reading does not depend on locale")
def test_the_locale_is_never_consulted(monkeypatch):
    for name in ("localeconv", "getpreferredencoding", "getencoding", "atof"):
        monkeypatch.delattr(locale, name)
    assert read_table(SEMICOLONS.encode("cp1252"), "a").numbers("level")[0] == 0.25


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(CLEAN.encode())[:-9], "truncated or damaged gzip"),
        (gzip.compress(b"0" * 2**21), "limit of 1 MiB"),
        (CLEAN.encode("utf-16")[:-1], "UTF-16 text that is truncated"),
        (b"PK\x03\x04 and so on", "Save it as CSV|save it as CSV"),
        (bytes(range(256)), "is binary"),
    ],
    ids=range(5),
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "a", limit=2**20)


def test_a_sheet_keeps_what_surrounds_its_rows():
    sheet = read("Site A\n# years: 50\n\nSa(0.3),Annual Rate (1/yr)\n0.1,2e-3\n\n0.2,1e-4\nend\n")
    assert (sheet.preamble, sheet.trailer) == (("Site A", "# years: 50"), ("end",))
    assert (sheet.names, sheet.units) == (("sa(0.3)", "annual_rate"), ("", "1/yr"))
    assert sheet.lines.tolist() == [5, 7]
    assert (sheet.find("poe", "annual rate"), sheet.find("poe")) == (1, None)


def test_each_of_very_many_columns_is_found_without_searching_them_all():
    names = [f"c{number}" for number in range(20_000)]
    sheet = read(",".join(names) + "\n" + "0.5," * len(names))
    assert [sheet.column(name) for name in names] == list(range(len(names)))


def test_short_names_under_a_title_are_not_taken_for_units():
    assert read("El Centro, 1940, NS\nt,x,y\n0.0,0.1,0.2\n").header == ("t", "x", "y")
    assert read("roof,shear\ncm,t\n0.1,0.2\n").units == ("cm", "t")


def test_a_header_may_have_numbers_for_names():
    sheet = read("name,lon,lat,0.1,0.2,0.4\nSite,-122.0,38.0,1e-2,1e-3,0\n")
    assert (sheet.header[3:], len(sheet)) == (("0.1", "0.2", "0.4"), 1)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("0,05\n1,25\n", [[0.05, 1.25]]),
        ("x\n1,5\n2,25\n", [[1.5, 2.25]]),
        ("x,y\n1,5\n2,25\n", [[1, 2], [5, 25]]),
        ("1,5\n2,-25\n", [[1, 2], [5, -25]]),
        ("1,5 2,5\n3 4,25\n", [[1.5, 3], [2.5, 4.25]]),
        ("x;y\n1,234;2\n", [[1.234], [2]]),
        ("x;y\n1.234,5;0,5\n", [[1234.5], [0.5]]),
        ('x,y\n"1,234.5",0.5\n', [[1234.5], [0.5]]),
        ("x,y\n1e-320,1e-99\n", [[0], [1e-99]]),
        ("x (%),y\n5%,5%\n", [[5], [0.05]]),
    ],
)
def test_commas_and_signs_are_read_by_their_context(text, columns):
    sheet = read(text)
    assert [sheet.numbers(column).tolist() for column in range(sheet.width)] == columns


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,25\n", "line 1: '1,5' could be one number with a decimal comma, or two"),
        ("x\ty\n1\t1,234\n", "line 2: the comma in '1,234' could mark decimals or thousands"),
        ("x;y\n0,5;1\n0,7;1.250\n", "line 3: '1.250' in column 'y' is not a finite number. The"),
        ("x,y\n0.1,1O\n0.2,2\n0.3,3\n", "line 2: '1O' in column 'y'"),
        ("0.1,1O\n0.2,2\n0.3,3\n", "line 1: '1O' in column 2"),
        ("x,y\n0.1,1\n0.2,2\nO.3,3\n", "line 4: 'O.3' in column 'x'"),
        ("0.1\n0.2\n0.3\n0.4x\n", "line 4: '0.4x'"),
        ("x,y\n0.1,1\n#DIV/0!,2\n0.3,3\n", "line 3: '#DIV/0!'"),
        ("x,y\n0.1,1\n0.2,\n0.3,3\n", "line 3: column 'y' is empty"),
        ("x,y\n0.1,1\n0.2,1e999\n", "line 3: '1e999'"),
        ("x,y\n0.1,1\n0.2,1_0\n0.3,3\n", "line 3: '1_0'"),
        ("x,y\n0.1,1\n0,2,2\n0.3,3\n", "line 3: this row has 3 cells, but the table has 2"),
        ("x,y\n0,1,1\n0.2,2\n0.3,3\n", "line 2: this row has 3 cells"),
        ("x y z\n1 2 3\n4 6\n7 8 9\n", "line 3: this row has 2 cells"),
        ("x y z\n4 6\n1 2 3\n7 8 9\n", "line 2: this row has 2 cells"),
        ("x,y\n0.1,1\n0.2,1e308\n", "line 3: 1e+308 is beyond any physical size"),
        pytest.param("0.5 " * 600_000, "line longer than the limit", id="long line"),
        ("x,y\n", "holds no rows of numbers"),
        ("\n \n", "is empty"),
    ],
)
def test_a_doubtful_table_is_refused_at_its_line(text, message):
    with pytest.raises(InputError) as refused:
        sheet = read(text)
        for column in range(sheet.width):
            sheet.numbers(column)
    assert message in str(refused.value)
    assert refused.value.file == "table.csv"


def test_gaps_are_kept_when_they_are_allowed():
    values = read("x,y\n1,\n2,inf\n3,N/A\n4,0.5\n5\n").numbers("y", finite=False)
    np.testing.assert_array_equal(values, [np.nan, np.inf, np.nan, 0.5, np.nan])


def test_a_missing_or_repeated_column_is_named():
    with pytest.raises(InputError, match=r"no column 'drifts'\. Did you mean 'drift'"):
        read(CLEAN).column("drifts")
    with pytest.raises(InputError, match="2 columns called 'x'"):
        read("x,X\n0.1,0.2\n").column("x")
    with pytest.raises(InputError, match="no header that names its 2 columns"):
        read("0.1,0.2\n").column("x")


@pytest.mark.parametrize("limit", ["TABLE_LINES", "TABLE_CELLS"])
def test_a_table_past_a_limit_is_refused(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="more than the limit of 3"):
        read(CLEAN)


def test_fortran_may_drop_the_letter_of_a_long_exponent():
    assert (parse_number("0.15-100"), parse_number("2020-01"), parse_number("1.5-2")) == (
        0.15e-100,
        None,
        None,
    )


@given(
    rows=st.integers(1, 4).flatmap(
        lambda width: st.lists(
            st.lists(
                st.floats(-1e9, 1e9).map(lambda x: round(x, 30)), min_size=width, max_size=width
            ),
            min_size=1,
            max_size=8,
        )
    ),
    dialect=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("  ", ".")]),
)
def test_any_grid_of_numbers_reads_back(rows, dialect):
    mark, decimal = dialect
    lines = [mark.join(f"{value:.17e}".replace(".", decimal) for value in row) for row in rows]
    sheet = read("\n".join([mark.join("wxyz"[: len(rows[0])]), *lines]))
    assert np.transpose([sheet.numbers(name) for name in sheet.header]).tolist() == rows


@pytest.mark.parametrize(
    "row", ["gm4,>2.5", "gm4,", "gm4", "gm4,see log", "Kobe,2.5g", "Kobe,n/a", "Kobe,no collapse"]
)
def test_a_damaged_last_row_is_a_row(row):
    sheet = read(f"record,capacity\ngm1,1.5\ngm2,0.9\ngm3,1.1\n{row}\nEnd of the table\n")
    assert (len(sheet), sheet.trailer) == (4, ("End of the table",))
    with pytest.raises(InputError, match="line 5"):
        sheet.numbers("capacity")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("record,capacity\ngm1,>2.5\ngm2,0.9\ngm3,1.1\n", 3),
        ("capacity\n0.9\n1.1\n>2.5\n", 3),
        ("0.9\n1.1\n#DIV/0!\n", 3),
        ("x y\n1 0.9\n2 1.1\n3 1.2 # run again later\n", 3),
        ("0.9\n1.1\n2 points in all\n", 2),
        ("x,y\n1,0.9\n2,1.1\nSource,USGS\n", 2),
        ("record,y\na,0.9\nb,1.1\nDate,2024-05-03\nPrepared by,J. Smith\n", 2),
    ],
)
def test_rows_at_the_ends_are_told_from_remarks(text, rows):
    sheet = read(text)
    assert (len(sheet), sheet.warnings) == (rows, [])


@pytest.mark.parametrize("mark", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "labels", [["#7", "Bolu", "#11"], ["#1", "#2", "#3"], ["Bolu", "#2a", "Delta"]]
)
def test_a_number_after_a_hash_is_a_label(labels, mark):
    rows = "".join(f"{label}{mark}{n}.5\n" for n, label in enumerate(labels))
    sheet = read(f"#3 records of 1999\nrecord{mark}capacity\n{rows}")
    assert (sheet.texts("record"), sheet.warnings) == (labels, [])
    assert sheet.numbers("capacity").tolist() == [0.5, 1.5, 2.5]


@pytest.mark.parametrize(
    "text",
    [
        "level,runs\n0.1,20\n#0.2,20\n0.3,20\n",
        "record,capacity\n6,0.5\n#7,0.3\n8,0.4\n",
        "record,capacity\nBolu,0.5\n# Kobe,0.3\nDelta,0.4\n",
        "record,capacity\nBolu,0.5\nKobe,odd\n",
    ],
)
def test_what_is_left_out_but_looks_like_a_row_is_named(text):
    (warning,) = read(text).warnings
    assert f"line 3 ('{text.splitlines()[2]}')" in warning
