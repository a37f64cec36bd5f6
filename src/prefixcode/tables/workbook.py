"""From a spreadsheet file to cells."""

import io
import re
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_FILE_BYTES
from ..support.json_values import NumberText
from .grid import Grid, Hints, NotATableError, Quoted, check_size

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls


def split_workbook(data: bytes, hints: Hints) -> Grid:
    """The cells of the chosen sheet, or of the only one that has any."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(SIGNATURES[0]):
            data = _prepared(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if hints.sheet is None else [_named(book.sheet_names, hints.sheet)]
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names
        }
    except (PrefixCodeError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in the reader is no Exception
        raise NotATableError(f"cannot read this as a workbook: {error}") from None

    filled = [
        name for name, rows in sheets.items() if any(cell != "" for row in rows for cell in row)
    ]
    if not filled:
        raise PrefixCodeError("the table is empty")
    if len(filled) > 1:
        raise OptionNeededError(
            f"there are several sheets: {', '.join(map(quoted, filled))}", "sheet"
        )
    rows = {
        number: list(map(_text, row))
        for number, row in enumerate(sheets[filled[0]], 1)
        if number > hints.skip_rows and any(cell != "" for cell in row)
    }
    return Grid.of_rows(list(rows.values()), list(rows), "row")


def _named(names: list[str], sheet: str | int) -> str:
    if sheet in names:
        return str(sheet)
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise PrefixCodeError(
        f"there is no sheet {quoted(sheet)}, only {', '.join(map(quoted, names))}"
    )


def _text(cell: Any) -> str:
    if type(cell) in (int, float):
        return NumberText(repr(cell).removesuffix(".0"))
    return Quoted(str(cell).upper() if isinstance(cell, bool) else cell) if cell != "" else ""


def _prepared(data: bytes) -> bytes:
    """A zipped workbook that is safe to hand to the reader, which unpacks whole sheets."""
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise PrefixCodeError(f"the workbook unpacks to more than {MAX_FILE_BYTES:,} bytes")
        parts = {name: archive.read(name) for name in archive.namelist()}
    for name, part in parts.items():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            _check_rectangle(part)

    # Some writers do not mark a cell of spaces as meant, and the reader would then drop them.
    unmarked = re.compile(rb"<t>(?=\s+</t>)")
    if not any(map(unmarked.search, parts.values())):
        return data
    with zipfile.ZipFile(mended := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, unmarked.sub(b'<t xml:space="preserve">', part))
    return mended.getvalue()


def _check_rectangle(sheet: bytes) -> None:
    """The reader fills in the rectangle around a sheet's cells."""
    cells = re.findall(rb'\br="([A-Z]{1,7})(\d{1,10})"', sheet)
    last_column = max((column for column, _ in cells), key=lambda c: (len(c), c), default=b"")
    width = 0
    for letter in last_column:
        width = 26 * width + letter - ord("@")
    height = max((int(row) for _, row in cells), default=0)
    check_size(height, 8 * width if width > 64 else width)
