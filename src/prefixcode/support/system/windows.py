"""Files, locks, pipes and signals on Windows. posix.py says what each function is for."""

import sys

assert sys.platform == "win32"

import ctypes
import errno
import glob
import hashlib
import io
import math
import msvcrt
import os
import re
import signal
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ctypes import wintypes
from functools import partial
from pathlib import Path
from typing import IO, Any, TextIO, TypeVar

from ..notes import Note

_T = TypeVar("_T")

STOP_SIGNALS = (signal.SIGTERM, signal.SIGBREAK)
_DEVICE_PATH = re.compile(r"\\\\[.?]\\(pipe\\.+|[^\\]+)", re.IGNORECASE)
# Virus scanners and indexers open each new file for a moment.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)
_QUIET_WAIT_SECONDS = 2

_GENERIC_WRITE, _WRITE_DAC = 0x4000_0000, 0x4_0000
_FILE_SHARE_READ, _FILE_SHARE_DELETE = 1, 4
_CREATE_NEW, _OPEN_EXISTING, _FILE_ATTRIBUTE_NORMAL = 1, 3, 0x80
_FILE_FLAG_DELETE_ON_CLOSE, _FILE_FLAG_OPEN_REPARSE_POINT = 0x400_0000, 0x20_0000
_DACL_SECURITY_INFORMATION = 4
_ERROR_ACCESS_DENIED, _ERROR_SHARING_VIOLATION, _ERROR_INVALID_NAME = 5, 32, 123
_WAIT_TIMEOUT, _WAIT_FAILED = 0x102, -1
_TICKS_BEFORE_1970 = 11_644_473_600 * 10**7

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateFileW.restype = _kernel.CreateMutexW.restype = ctypes.c_ssize_t


def _handle(descriptor: int) -> wintypes.HANDLE:
    return wintypes.HANDLE(msvcrt.get_osfhandle(descriptor))


def names_a_device(name: str) -> bool:
    """Match NUL, CON or a named pipe by name, since `stat` would use up a pipe's connection."""
    return bool(_DEVICE_PATH.fullmatch(os.path.abspath(name)))  # noqa: PTH100, which maps NUL


def descriptor_named(name: str) -> int | None:
    """Always None: Windows has no paths for descriptors."""
    return None


def check_name(path: Path) -> None:
    """Refuse a colon, which would name an alternate data stream of another file."""
    if ":" in path.name:
        raise ctypes.WinError(_ERROR_INVALID_NAME, "a file name cannot have a colon on Windows")


def create_held(path: Path, mode: int) -> int:
    """Unlike with `os.open`, the file can be renamed and removed while it is open."""
    access, others_may = _GENERIC_WRITE | _WRITE_DAC, _FILE_SHARE_READ | _FILE_SHARE_DELETE
    for wanted in (access, _GENERIC_WRITE):  # a network share may refuse the first
        handle = _kernel.CreateFileW(
            str(path), wanted, others_may, None, _CREATE_NEW, _FILE_ATTRIBUTE_NORMAL, None
        )
        if handle != -1:
            return msvcrt.open_osfhandle(handle, os.O_WRONLY | os.O_NOINHERIT)
        number = ctypes.get_last_error()
    raise ctypes.WinError(number)


def clear_unless_held(path: Path) -> bool:
    """A held file denies other writers, so only an abandoned one can be opened."""
    removes_it = _FILE_FLAG_DELETE_ON_CLOSE | _FILE_FLAG_OPEN_REPARSE_POINT
    handle = _kernel.CreateFileW(
        str(path), _GENERIC_WRITE, 0, None, _OPEN_EXISTING, removes_it, None
    )
    if handle == -1:
        return ctypes.get_last_error() == _ERROR_SHARING_VIOLATION
    _kernel.CloseHandle(wintypes.HANDLE(handle))
    return False


def create_nameless(folder: Path) -> int:
    """Avoids `tempfile`, which would retry for ever in a folder that is not writable."""
    flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | os.O_TEMPORARY | os.O_BINARY
    return os.open(folder / f".prefixcode{os.urandom(8).hex()}", flags)


def _patiently(verb: str, action: Callable[[], _T]) -> _T:
    """Retry an action for about two seconds while another program has the file open."""
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    raise PermissionError(
        errno.EACCES, f"cannot {verb} a file that is open in a program, or is read-only"
    )


def move(held: Path, target: Path, overwrite: bool) -> None:
    """Rename with retries, since a file that any program has open cannot be replaced."""
    try:
        _patiently("replace", partial(held.replace if overwrite else held.rename, target))
    except FileExistsError:
        raise OSError(errno.EEXIST, os.strerror(errno.EEXIST)) from None


def open_to_append(path: Path) -> io.FileIO:
    """Open with retries, since many programs deny writers while they read."""
    return _patiently("add to", partial(io.FileIO, path, "a"))


def sync_folder(folder: Path) -> None:
    """Does nothing: Windows cannot sync a folder, and NTFS journals directory entries."""


def copy_rights(model: Path | int, replaced: Path | None, descriptor: int) -> None:
    """A replaced file keeps its ACL. A new one inherits its folder's, as a copy would."""
    if replaced:
        security, size = ctypes.WinDLL("advapi32"), wintypes.DWORD()
        rights = ctypes.create_string_buffer(2**17)  # an access list has at most 64 KiB
        part = _DACL_SECURITY_INFORMATION
        if security.GetFileSecurityW(str(replaced), part, rights, len(rights), ctypes.byref(size)):
            security.SetKernelObjectSecurity(_handle(descriptor), part, rights)


def copy_times(model: os.stat_result, descriptor: int) -> None:
    """Set the times through the writer's own handle, or closing it would reset them."""
    times = (
        ctypes.byref(ctypes.c_int64(nanoseconds // 100 + _TICKS_BEFORE_1970))
        for nanoseconds in (model.st_atime_ns, model.st_mtime_ns)
    )
    _kernel.SetFileTime(_handle(descriptor), None, *times)


@contextmanager
def turn_to_append(path: Path, note: Note) -> Iterator[None]:
    """Take a machine-wide mutex named after the file. It is released if its owner dies."""
    name = "Global\\prefixcode-" + hashlib.sha256(os.fsencode(os.path.normcase(path))).hexdigest()
    deadline = time.monotonic() + _QUIET_WAIT_SECONDS

    def announce_once() -> None:
        nonlocal deadline
        if time.monotonic() > deadline:
            note(f"waiting for another program to finish appending to {path}")
            deadline = math.inf

    while not (created := _kernel.CreateMutexW(None, False, name)):
        if (number := ctypes.get_last_error()) != _ERROR_ACCESS_DENIED:
            raise ctypes.WinError(number)
        time.sleep(0.05)  # it belongs to another user, and disappears when they are done
        announce_once()
    mutex = wintypes.HANDLE(created)
    try:
        while (outcome := _kernel.WaitForSingleObject(mutex, 100)) == _WAIT_TIMEOUT:
            announce_once()  # short waits let Ctrl-C through
        if outcome == _WAIT_FAILED:
            raise ctypes.WinError(ctypes.get_last_error())
        yield
    finally:
        _kernel.ReleaseMutex(mutex)
        _kernel.CloseHandle(mutex)


def is_appending(descriptor: int) -> bool:
    """Always False: a handle does not show that a shell opened it with >>."""
    return False


def path_of(descriptor: int) -> Path | None:
    """Always None: only appending needs it, and `is_appending` is never true."""
    return None


def wait_for_room(file: io.RawIOBase) -> None:
    """Sleep briefly, since `select` accepts only sockets."""
    time.sleep(0.001)


def is_seekable(file: Any) -> bool:
    """Exclude pipes, which claim to be seekable and then ignore `seek`."""
    return bool(getattr(file, "seekable", bool)()) and not _is_pipe(file)


def _is_pipe(file: Any) -> bool:
    raw = getattr(file, "raw", file)
    return isinstance(raw, io.FileIO) and stat.S_ISFIFO(os.fstat(raw.fileno()).st_mode)


def is_terminal(file: IO[Any]) -> bool:
    """Exclude NUL, for which `isatty` is also true."""
    mode = wintypes.DWORD()
    with suppress(OSError):  # an object that stands in for a console has no descriptor
        if file.isatty() and not _kernel.GetConsoleMode(_handle(file.fileno()), ctypes.byref(mode)):
            return False
    return file.isatty()


class _Pipe(io.FileIO):
    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise OSError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise


def telling_of_broken_pipes(out: TextIO) -> TextIO:
    """Translate the EINVAL that Windows gives for a closed pipe, on pipes only."""
    if not _is_pipe(getattr(out, "buffer", None)):
        return out
    out.flush()
    pipe = _Pipe(out.fileno(), "w", closefd=False)
    return io.TextIOWrapper(io.BufferedWriter(pipe), out.encoding)


def redirected_encoding() -> str | None:
    """UTF-8, since Python's default, the ANSI code page, cannot encode most symbols."""
    return None if os.environ.get("PYTHONIOENCODING") else "utf-8"


def expanded(argument: str) -> list[str]:
    """Expand * and ?, which Windows shells leave to the program. Brackets are literal."""
    if "*" not in argument and "?" not in argument:
        return [argument]
    pattern = re.sub(r"\*\.\*$", "*", argument.replace("[", "[[]"))  # *.* needs no dot here
    if names := glob.glob(pattern, include_hidden=True):  # noqa: PTH207
        return sorted(names)
    raise OSError(errno.ENOENT, "no file matches", argument)


def quote(argument: str) -> str:
    """Use double quotes, since cmd.exe does not understand single ones."""
    is_plain = re.fullmatch(r"[\w.:=/\\-]+", argument)
    return argument if is_plain else '"' + argument.replace('"', '""') + '"'
