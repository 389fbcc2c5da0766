import gzip
import io
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epiport import InputError
from epiport._text import files, workbooks
from epiport._text.numbers import parse_numbers
from epiport._text.tables import read_table

CLEAN = "name,size\nSão João,12\nRemígio,7\n"
CELLS = {"name": ["São João", "Remígio"], "size": ["12", "7"]}


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(packed := io.BytesIO())
    return packed.getvalue()


SAME = {
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "two encodings": "name,size\nSão João,12\n".encode() + "Remígio,7\n".encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "zip": zipped(only=CLEAN),
    "xlsx": workbook(a=[["A title"], [], ["name", "size"], ["São João", 12.0], ["Remígio", 7]]),
    **{f"separator {s!r}": CLEAN.replace(",", s) for s in (";", "\t", "|", " , ")},
    **{f"line end {end!r}": CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r")},
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Towns of the state\nSource:,an office\n\n" + CLEAN,
    "empty rows": "\n,\n" + CLEAN.replace("\n", "\n\n  \n,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators under the header": "name,size / São João,12, / Remígio,7,",
    "tags": CLEAN.replace("size\n", "size\n#adm2+name,#population\n"),
    "footnote": CLEAN + "\nSource: an office\n",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_each_way_of_saving_gives_the_same_cells(write, content):
    assert read_table(write(content)).to_dict("list") == CELLS


REFUSED = [
    (b"", "is empty"),
    (b" \n,,\n", "is empty"),
    ("name,size", "no rows"),
    (bytes(range(256)) * 4, "not text|NUL"),
    (b"%PDF-1.4", "PDF"),
    (b"\xd0\xcf\x11\xe0", r"\.xls"),
    (gzip.compress(CLEAN.encode())[:-12], "cut short"),
    (zipped(a=CLEAN)[:-30], "cut short"),
    (zipped(a=CLEAN, b=CLEAN), "archive of 'a', 'b'"),
    (zipped(**{"xl/workbook.xml": "?"}), "not a readable xlsx"),
    ("a,b,c / x,1,2 / y,3,4 / Vale Verde,5", "row 4: 2 cells where the header has 3"),
    ("a,b,c / x,1,2 / y,1,234,4 / z,5,6", "row 3: 4 cells"),
    ("a,b,c / x,1,2 / Vale Verde / z,5,6", "row 3: 1 cell"),
    ('a,b,c / x,1,"2 / y,3,4 / z,5,6', "row 2: a quotation mark"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[m for _, m in REFUSED])
def test_a_broken_file_is_refused_with_the_cause(write, content, message):
    with pytest.raises(InputError, match=message):
        read_table(write(content))


def test_rows_keep_their_numbers_in_the_file(write):
    table = read_table(write("A title / a,b,c / x,1,2 /  /    / y,3,4 / , / z,5,6"))
    assert table["a"].to_dict() == {3: "x", 6: "y", 8: "z"}


def test_a_directory_and_a_missing_file_are_refused(tmp_path):
    with pytest.raises(InputError, match="directory"):
        read_table(tmp_path)
    with pytest.raises(InputError, match="No such file"):
        read_table(tmp_path / "absent.csv")


def test_a_character_across_two_chunks_survives(write, monkeypatch):
    monkeypatch.setattr(files, "_CHUNK", 13)
    table = read_table(write(CLEAN))
    assert (table.to_dict("list"), table.attrs["notes"]) == (CELLS, [])


def test_the_encoding_can_be_named(write):
    path = write(CLEAN.encode("cp850"))
    assert read_table(path, encoding="cp850").to_dict("list") == CELLS
    for wrong in ("klingon", "hex"):
        with pytest.raises(InputError, match="must name an encoding"):
            read_table(path, encoding=wrong)


def parsed(cells, decimal=None, whole=False):
    return parse_numbers(pd.Index(cells, dtype=str), decimal, whole, lambda k: f"row {k}")


def test_a_workbook_with_two_tables_needs_the_sheet(write):
    rows = [["day", "rate"], [datetime(2020, 3, 1), 1.234]]
    path = write(workbook(about=[["Read me"]], north=rows, south=[rows[0], ["x", 2]]))
    with pytest.raises(InputError, match="'north', 'south' with --sheet"):
        read_table(path)
    table = read_table(path, sheet="North")
    assert (table["day"].tolist(), parsed(table["rate"]).values.tolist()) == (
        ["2020-03-01"],
        [1.234],
    )


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (files, "MAX_BYTES", CLEAN * 9),
        (files, "MAX_BYTES", gzip.compress(CLEAN.encode() * 9)),
        (files, "MAX_BYTES", gzip.compress(CLEAN.encode() * 9) + gzip.compress(b"\n")),
        (files, "MAX_ROWS", CLEAN * 99),
        (workbooks, "MAX_WORKBOOK_BYTES", SAME["xlsx"]),
    ],
    ids=["plain", "gzip", "gzip that understates its size", "rows", "xlsx"],
)
def test_a_file_past_a_limit_is_refused(write, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 200)
    with pytest.raises(InputError, match="size limit"):
        read_table(write(content))


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1.234,5", "7"], {}, [1234.5, 7]),
        (["1,234.5", "1,000"], {}, [1234.5, 1000]),
        (["1.234", "1.234.567"], {}, [1234, 1234567]),
        (["1.234", "0.125"], {}, [1.234, 0.125]),
        (["1\xa0234", "1'234", "1,23,456"], {}, [1234, 1234, 123456]),
        (["−7,5", "+1,5E3", "", "NA"], {}, [-7.5, 1500, np.nan, np.nan]),
        (["987", "1.234"], {"whole": True}, [987, 1234]),
        (["1,234"], {"decimal": ","}, [1.234]),
    ],
)
def test_numbers(cells, options, expected):
    np.testing.assert_array_equal(parsed(cells, **options).values, expected)


@pytest.mark.parametrize(
    ("cells", "whole", "message"),
    [
        (["987", "1.234"], False, "row 1: in '1.234'.*--decimal"),
        (["5.000", "12.000"], True, "decimals or thousands"),
        (["987", "1.23", "1.345"], True, "decimals or thousands"),
        (["1.5", "1,5"], False, "decimal comma"),
    ],
)
def test_doubtful_numbers_are_refused(cells, whole, message):
    with pytest.raises(InputError, match=message):
        parsed(cells, whole=whole)


def test_what_is_not_a_number_is_marked():
    assert parsed(["1", "12*", "1e999", ""]).unreadable.tolist() == [False, True, True, False]


@given(st.lists(st.integers(0, 10**9), min_size=1), st.sampled_from([",", ".", " ", ""]))
def test_counts_survive_any_thousands_separator(counts, mark):
    cells = pd.Series([f"{count:,}".replace(",", mark) for count in [1, *counts]])
    assert parsed(cells, whole=True).values.tolist() == [1, *counts]
