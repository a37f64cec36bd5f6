"""The files workbooks/errors.* are one spreadsheet, as LibreOffice saves it in each format."""

import io
import struct
import sys
import zipfile
from fractions import Fraction as F
from pathlib import Path

import openpyxl
import pytest

import prefixcode as pc
from prefixcode.errors import OptionNeededError
from prefixcode.tables.grid import Hints
from prefixcode.tables.workbook import split_workbook

FORMATS = ["xlsx", "xls", "ods"]
SHEET = "xl/worksheets/sheet1.xml"
MANY_ROWS = b'table:number-rows-repeated="9999999999"'
SOUND = {"007": 5, " ": 5, "7": F(1, 8), "я": 10, "a  b": 3}


def workbook(kind):
    return (Path(__file__).parent / f"workbooks/errors.{kind}").read_bytes()


def edited(kind, member, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(kind))) as before, zipfile.ZipFile(file, "w") as after:
        assert old in before.read(member)
        for name in before.namelist():
            part = before.read(name)
            after.writestr(name, part.replace(old, new, 1) if name == member else part)
    return file.getvalue()


def cells(data):
    return dict(zip(*split_workbook(data, Hints(sheet=1)).columns, strict=True))


@pytest.mark.parametrize("kind", FORMATS)
def test_sound_sheet_reads_alike_in_each_format(kind):
    for sheet in ("Sound", 2):
        assert pc.read_weights(io.BytesIO(workbook(kind)), sheet=sheet) == SOUND


@pytest.mark.parametrize("kind", FORMATS)
def test_error_cells_keep_their_names(kind):
    found = cells(workbook(kind))
    root = "#Err:502" if kind == "ods" else "#VALUE!"
    expected = ["5", "#DIV/0!", "#N/A", root, "#VALUE!", "#NAME?", "6", "", "#REF!"]
    assert [found[symbol] for symbol in "abcdefghi"] == expected


def test_formula_that_was_never_calculated_is_not_empty():
    book = openpyxl.Workbook()
    for row in (["a", 1], ["b", "=B1+1"], ["c", 'x t="e"']):
        book.active.append(row)
    book.save(file := io.BytesIO())
    assert cells(file.getvalue()) == {"a": "1", "b": "#UNCALCULATED!", "c": 'x t="e"'}


@pytest.mark.parametrize(
    ("kind", "old", "new", "symbol", "expected"),
    [
        ("xlsx", b"#DIV/0!", b"#SPILL!", "b", "#SPILL!"),
        ("xlsx", b"B2+1</f><v>6</v>", b"B2+1</f>", "g", "#UNCALCULATED!"),
        ("xlsx", b"<v></v>", b"", "h", "#UNCALCULATED!"),
        ("ods", b"Err:502", b"Fehler:502", "d", "#Fehler:502"),
        ("ods", b'"string" office:string-value="" calcext:value-type="error"',
         b'"float" office:value="0"', "b", "#DIV/0!"),
        ("ods", b"><text:p/></table:table-cell>", b"/>", "h", "#UNCALCULATED!"),
    ],
)  # fmt: skip
def test_other_spellings_of_a_missing_value(kind, old, new, symbol, expected):
    found = cells(edited(kind, "content.xml" if kind == "ods" else SHEET, old, new))
    assert found[symbol] == expected


def test_advice_on_sheets_works_even_if_a_name_is_a_number():
    book = openpyxl.Workbook()
    book.active.append(["a", 1])
    book.create_sheet("1").append(["b", 1])
    book.save(file := io.BytesIO())
    for data, advice in (workbook("ods"), "sheet=1"), (file.getvalue(), "sheet=Sheet"):
        with pytest.raises(OptionNeededError, match="several sheets") as caught:
            split_workbook(data, Hints())
        assert caught.value.args[1:] == (advice,)
        assert "a" in split_workbook(data, Hints(sheet=advice[6:])).columns[0]
    with pytest.raises(pc.PrefixCodeError, match="no sheet 4, only 'Faults', 'Sound', 'Empty'"):
        split_workbook(workbook("xls"), Hints(sheet=4))


def vast_xls():
    data = workbook("xls")
    at = data.index(b"\x00\x02\x0e\x00") + 4  # the record of a sheet's dimensions
    return data[:at] + struct.pack("<IIHH", 0, 2**32 - 1, 0, 255) + data[at + 12 :]


@pytest.mark.parametrize(
    "make",
    [
        vast_xls,
        (Path(__file__).parent / "workbooks/exhausts-memory.xls").read_bytes,  # from the fuzzer
        lambda: edited("xlsx", SHEET, b'r="B12"', b"r='xfd1048576'"),
        lambda: edited("xlsx", "xl/sharedStrings.xml", b'uniqueCount="', b'uniqueCount="99999999'),
        lambda: edited("ods", "content.xml", b"<text:s/>", b'<text:s text:c="2000000000"/>'),
        lambda: edited("ods", "content.xml", b'repeated="16382"', b'repeated="99999999999"'),
        lambda: edited("ods", "content.xml", b'"ro1">', b'"ro1" %b>' % MANY_ROWS),
    ],
)  # fmt: skip
def test_vast_claims_do_not_end_the_process(make, monkeypatch):
    monkeypatch.setenv("RUST_BACKTRACE", "1")
    try:
        grid = split_workbook(make(), Hints(sheet=1))
    except pc.PrefixCodeError as error:
        assert "past the limit" in str(error) or "as a workbook" in str(error)
    else:  # some versions of calamine ignore some claims
        assert "#DIV/0!" in grid.columns[1]


@pytest.mark.parametrize("kind", FORMATS)
def test_truncated_workbook(kind):
    with pytest.raises(pc.PrefixCodeError, match="cannot read this as a workbook"):
        split_workbook(workbook(kind)[:600], Hints())


def test_program_with_no_interpreter_to_start(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    assert cells(workbook("xls"))["b"] == "#DIV/0!"


@pytest.mark.parametrize("cell", ["B2", "A2"])
def test_an_error_cell_is_named_as_one(cell):
    book = openpyxl.Workbook()
    for row in (["k", 9], ["m", 4]):
        book.active.append(row)
    book.active[cell] = "#N/A"
    book.save(file := io.BytesIO())
    with pytest.raises(pc.PrefixCodeError, match=r"row 2.*#N/A.*a spreadsheet error"):
        pc.read_weights(io.BytesIO(file.getvalue()))


def test_an_ods_row_that_calamine_would_drop_is_refused():
    gap = b'<table:table-row table:number-rows-repeated="1048575"><table:table-cell/>'
    end = b"</table:table-row>"
    with pytest.raises(pc.PrefixCodeError, match="past the limit of 1,048,576 rows"):
        cells(edited("ods", "content.xml", end, end + gap + end))
