"""Reading a workbook's cells. This runs as a script, so it imports nothing from the package."""

import io
import pickle
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any

Sheets = tuple[list[str], dict[str, dict[int, list[Any]]]]
_NO_VALUE = b"#UNCALCULATED!"
_MAX_ODS_ROWS = 2**20


def read_sheets(data: bytes, sheet: str | None) -> Sheets | str:
    """All sheet names and the non-empty rows of one sheet or of all, or an error message."""
    from python_calamine import CalamineWorkbook

    try:
        is_zip = data.startswith(b"PK")
        book = CalamineWorkbook.from_filelike(io.BytesIO(_repaired(data) if is_zip else data))
        names, sheets = book.sheet_names, {}
        for number, name in enumerate(names, 1):
            if sheet in (None, name) or (sheet not in names and sheet == str(number)):
                rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                if not is_zip and any("" in row for row in rows):
                    _restore_xls_errors(data, name, rows)
                sheets[name] = {k: row for k, row in enumerate(rows, 1) if row.count("") < len(row)}
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        return str(error).replace("Cell limit exceeded", "past the limit") or type(error).__name__
    return names, sheets


def _restore_xls_errors(data: bytes, name: str, rows: list[list[Any]]) -> None:
    import xlrd

    options = {"on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
    for row, cells in zip(rows, book.sheet_by_name(name).get_rows(), strict=False):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                row[column] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")


def _repaired(data: bytes) -> bytes:
    """Turn errors, uncalculated formulas and bare spaces into text, or calamine blanks them."""
    repaired = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(repaired, "w") as new:
        for name in dict.fromkeys(old.namelist()):
            part = old.read(name)
            if name == "content.xml":
                _check_ods_rows(part)
            for pattern, replacement in _REPAIRS if name.endswith(".xml") else ():
                part = re.sub(pattern, replacement, part)
            new.writestr(name, part)
    return repaired.getvalue()


def _check_ods_rows(content: bytes) -> None:
    """Refuse rows past the limit, which calamine silently drops. Empty trailing rows are fine."""
    for table in re.split(rb"<table:table[\s>]", content):
        filled = table[: max(table.rfind(b"value-type="), 0)]
        repeats = re.findall(rb"number-rows-repeated=[\"'](\d+)", filled)
        rows = len(re.findall(rb"<table:table-row[\s/>]", filled))
        if rows + sum(int(count) - 1 for count in repeats) > _MAX_ODS_ROWS:
            raise ValueError(f"past the limit of {_MAX_ODS_ROWS:,} rows")


def _xlsx_formula(cell: re.Match[bytes]) -> bytes:
    if re.search(rb"[\"']str[\"']", cell[2]) and cell[3]:
        return cell[0]  # its value is the empty text
    kept = re.sub(rb"\st=\S+", b"", cell[2])
    return b'<%bc%b t="str"><v>%b</v></%bc>' % (cell[1], kept, _NO_VALUE, cell[1])


def _ods_formula(cell: re.Match[bytes]) -> bytes:
    shown = re.findall(rb"<text:p\b[^<>]*>([^<]*)", cell[2] or b"")
    text = shown[-1] if shown else b"#ERROR!" if b'-type="error"' in cell[1] else _NO_VALUE
    is_error = b'-type="error"' in cell[1] or re.fullmatch(rb"#[A-Z/0]+[!?]|#N/A|Err:\d+", text)
    if not is_error or (text == _NO_VALUE and b"value=" in cell[1]):
        return cell[0]
    kept = re.sub(rb'\s\w+:[\w-]*value(?:-type)?="[^"]*"', b"", cell[1])
    template = b'<table:table-cell%b office:value-type="string"><text:p>#%b</text:p>'
    return template % (kept, text.removeprefix(b"#")) + b"</table:table-cell>"


_REPAIRS: list[tuple[bytes, Any]] = [
    (rb"<t>(?=\s+</t>)", b'<t xml:space="preserve">'),
    (rb"<(\w+:|)c\b([^<>]*+)>\s*<\1f\b[^<>]*+>(?:[^<]*</\1f>)?\s*(<\1v\s*/>|<\1v></\1v>)?\s*</\1c>",
     _xlsx_formula),
    (rb"""t=(?<=\st=)["']e["'](?=[^<>]*>\s*<(?:\w+:)?[fv]\b)""", b't="str"'),
    (rb'(?s)<table:table-cell(?=[^<>]*(?:formula=|"error"))((?:[^<>"/]|"[^"]*")*+)'
     rb"(?:/>|>(.*?)</table:table-cell>)", _ods_formula),
]  # fmt: skip


def _limit_this_process(memory: int, seconds: int) -> None:
    """Limit this process's memory, in bytes, and its CPU time."""
    if sys.platform == "win32":
        import ctypes
        import struct

        kernel, time_and_memory, extended_limits = ctypes.WinDLL("kernel32"), 0x102, 9
        kernel.SetErrorMode(2)  # a crash opens no dialog
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose time is in units of 100 ns.
        limits = struct.pack("<q8xI92xQ24x", seconds * 10**7, time_and_memory, memory)
        kernel.SetInformationJobObject(job, extended_limits, limits, len(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(-1))  # this process
    else:
        import resource

        for limit, most in ("DATA", memory), ("CPU", seconds), ("CORE", 0):
            with suppress(ValueError):  # a lower limit is in force, or macOS has none on memory
                resource.setrlimit(getattr(resource, f"RLIMIT_{limit}"), (most, most))


if __name__ == "__main__":
    content, chosen, memory, seconds, sys.path = pickle.load(sys.stdin.buffer)
    _limit_this_process(memory, seconds)
    pickle.dump(read_sheets(content, chosen), sys.stdout.buffer)
