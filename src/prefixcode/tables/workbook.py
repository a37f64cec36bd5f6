"""From a spreadsheet file to cells."""

import io
import os
import pickle
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_FILE_BYTES
from ..support.json_values import NumberText
from . import sheets
from .grid import Grid, Hints, NotATableError, Quoted

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls


def split_workbook(data: bytes, hints: Hints) -> Grid:
    """The cells of the chosen sheet, or of the only one that has any."""
    result = _read_in_subprocess(data, None if hints.sheet is None else str(hints.sheet))
    if isinstance(result, str):
        raise NotATableError(f"cannot read this as a workbook: {quoted(result)}")
    names, found = result
    if not found and hints.sheet is not None:
        listed = ", ".join(map(quoted, names))
        raise PrefixCodeError(f"there is no sheet {quoted(hints.sheet)}, only {listed}")
    filled = [name for name, rows in found.items() if rows]
    if not filled:
        raise PrefixCodeError("the table is empty")
    if len(filled) > 1:
        number = str(names.index(filled[0]) + 1)  # a sheet of that name would come first
        problem = f"there are several sheets: {', '.join(map(quoted, filled))}"
        raise OptionNeededError(problem, f"sheet={filled[0] if number in names else number}")
    rows = {k: list(map(_text, row)) for k, row in found[filled[0]].items() if k > hints.skip_rows}
    return Grid.of_rows(list(rows.values()), list(rows), "row")


def _read_in_subprocess(data: bytes, sheet: str | None) -> sheets.Sheets | str:
    """Calamine allocates whatever a file claims, and aborts on failure, so isolate it."""
    size = len(data)
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:  # damage shows later
        size = sum(member.file_size for member in archive.infolist())
    if size > MAX_FILE_BYTES:
        raise PrefixCodeError(f"the workbook unpacks to more than {MAX_FILE_BYTES:,} bytes")
    if not Path(sys.executable or "").name.lower().startswith("python"):  # embedded or frozen
        return sheets.read_sheets(data, sheet)
    memory, seconds = 2**29 + 64 * size, 10 + size // 2**18
    # Rust can deadlock when it has no memory left to print a backtrace with.
    # A free-threaded Python would reserve 1 GiB as it starts, which is already past the limit.
    settings = os.environ | {"RUST_BACKTRACE": "0", "MIMALLOC_ARENA_RESERVE": "0"}
    command = [sys.executable, "-S", "-P", sheets.__file__]
    task = pickle.dumps((data, sheet, memory, seconds, list(map(str, sys.path))))
    with suppress(subprocess.TimeoutExpired):
        child = subprocess.run(
            command,
            input=task,
            capture_output=True,
            env=settings,
            timeout=6 * seconds,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        if child.returncode == 0:
            return pickle.loads(child.stdout)  # type: ignore[no-any-return]
    limit = f"{memory >> 20:,} MiB and {seconds} seconds for a workbook of this size"
    raise PrefixCodeError(f"a sheet is damaged, or reading it goes past the limit of {limit}")


def _text(cell: Any) -> str:
    if type(cell) in (int, float):
        return NumberText(repr(cell).removesuffix(".0"))
    return Quoted(str(cell).upper() if isinstance(cell, bool) else cell) if cell != "" else ""
