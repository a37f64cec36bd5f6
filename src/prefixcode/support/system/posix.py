"""Files, locks, pipes and signals on Linux and macOS.

A file is "held" while its writer has it open and locked, which tells it from an abandoned one.
"""

import sys

assert sys.platform != "win32"

import errno
import fcntl
import io
import os
import re
import select
import shlex
import signal
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TextIO

from ..notes import Note

STOP_SIGNALS = (signal.SIGTERM, signal.SIGHUP)
_DESCRIPTOR_PATH = re.compile(r"/(?:dev|proc/self)/fd/(\d{1,9})")
_STANDARD_PATHS = {"/dev/stdout": 1, "/dev/stderr": 2}
_QUIET_WAIT_SECONDS, _PAUSE_SECONDS = 2, 0.002
_KEPT_ATTRIBUTES = ("user.", "system.posix_acl_access")  # not those that grant privileges


def names_a_device(name: str) -> bool:
    """Whether the name alone shows that this is a device, and not a file to replace."""
    return descriptor_named(name) is not None


def descriptor_named(name: str) -> int | None:
    """The file descriptor that a path such as /dev/fd/3 refers to, or None."""
    match = _DESCRIPTOR_PATH.fullmatch(name)
    return int(match[1]) if match else _STANDARD_PATHS.get(name)


def check_name(path: Path) -> None:
    """Refuse a name that the system would not treat as a plain file's. POSIX has none."""


def create_held(path: Path, mode: int) -> int:
    """Create a new file for writing. It is held until it is closed or its process dies."""
    while True:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        with suppress(OSError):  # some file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        if _is_at(descriptor, path):  # another writer may have removed it as abandoned
            return descriptor
        os.close(descriptor)


def clear_unless_held(path: Path) -> bool:
    """Remove a file if it is known to be abandoned. Return whether it is known to be held."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if _is_at(descriptor, path):
                path.unlink()
        except BlockingIOError:
            return True
        finally:
            os.close(descriptor)
    return False


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.lstat())
    except FileNotFoundError:
        return False


def create_nameless(folder: Path) -> int:
    """Create a temporary file, which disappears when it is closed or its process dies."""
    with tempfile.TemporaryFile(dir=folder, prefix=".prefixcode") as file:
        return os.dup(file.fileno())


def move(held: Path, target: Path, overwrite: bool) -> None:
    """Rename a held file atomically."""
    if not overwrite:
        try:
            os.link(held, target)  # unlike renaming, this never replaces
        except OSError:
            if os.path.lexists(target):
                raise OSError(errno.EEXIST, os.strerror(errno.EEXIST)) from None
        else:
            held.unlink()
            return
    held.replace(target)


def open_to_append(path: Path) -> io.FileIO:
    """Open a file for appending, and create it if needed."""
    return io.FileIO(path, "a")


def sync_folder(folder: Path) -> None:
    """Make a new directory entry durable, where the file system allows."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def copy_rights(model: Path | int, replaced: Path | None, descriptor: int) -> None:
    """Copy the model's owner, group and permissions as far as allowed, except set-ID bits."""
    with suppress(OSError):
        status = os.stat(model)  # noqa: PTH116, since it may be a descriptor
        for owner in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.fchown(descriptor, *owner)
        with suppress(OSError, AttributeError):
            for key in os.listxattr(model):
                if key.startswith(_KEPT_ATTRIBUTES):
                    os.setxattr(descriptor, key, os.getxattr(model, key))
        mode = status.st_mode & 0o777
        if (
            os.fstat(descriptor).st_gid != status.st_gid
        ):  # give a different group only others' rights
            mode &= 0o707 | mode << 3
        os.fchmod(descriptor, mode)


def copy_times(model: os.stat_result, descriptor: int) -> None:
    """Copy the access and modification times, where the file system allows."""
    with suppress(OSError):
        os.utime(descriptor, ns=(model.st_atime_ns, model.st_mtime_ns))


@contextmanager
def turn_to_append(path: Path, note: Note) -> Iterator[None]:
    """Take the lock that serialises appends to a file.

    The lock is on the folder, since the user may hold one on the file itself. Every release of
    prefixcode takes this lock, so it must not be skipped. The exception is under `flock FOLDER
    command`: the folder's lock is then inherited, and a lock on the file keeps that command's own
    appenders apart.
    """
    locked = path.parent if os.access(path.parent, os.R_OK) else path
    with ExitStack() as held:
        with suppress(OSError):  # some file systems have no locks
            descriptor = _opened(held, locked, os.O_RDONLY)
            if not _try_to_lock(descriptor) and locked != path and _is_lock_inherited(locked):
                locked, descriptor = path, _opened(held, path, os.O_WRONLY | os.O_CREAT)
            if not _locks_soon(descriptor):
                note(f"waiting for another program to unlock {locked}, to append to {path.name}")
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            held.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # a fork would keep it locked
        yield


def _opened(held: ExitStack, path: Path, flags: int) -> int:
    descriptor = os.open(path, flags, 0o666)
    held.callback(os.close, descriptor)
    return descriptor


def _try_to_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _locks_soon(descriptor: int) -> bool:
    """Poll for the lock for as long as another appender is likely to hold it."""
    deadline = time.monotonic() + _QUIET_WAIT_SECONDS
    while not _try_to_lock(descriptor):
        if time.monotonic() > deadline:
            return False
        time.sleep(_PAUSE_SECONDS)
    return True


def _is_lock_inherited(folder: Path) -> bool:
    """Whether this process inherited a locked descriptor of the folder. Only Linux can tell."""
    with suppress(OSError):
        status = folder.stat()
        for details in Path("/proc/self/fdinfo").iterdir():
            with suppress(OSError):  # it has been closed since
                descriptor = int(details.name)
                # An appender in another thread has one that is not inheritable.
                is_given = os.get_inheritable(descriptor)
                is_folder = is_given and os.path.samestat(os.fstat(descriptor), status)
                if is_folder and b" FLOCK " in details.read_bytes():
                    return True
    return False


def is_appending(descriptor: int) -> bool:
    """Whether a descriptor is in append mode, as after a shell's >>."""
    with suppress(OSError):
        return bool(fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND)
    return False


def path_of(descriptor: int) -> Path | None:
    """The path of the regular file that a descriptor refers to, if the system knows it."""
    with suppress(OSError):
        path = Path(f"/proc/self/fd/{descriptor}").readlink()
        if path.is_file() and os.path.samestat(path.stat(), os.fstat(descriptor)):
            return path
    return None


def wait_for_room(file: io.RawIOBase) -> None:
    """Wait until a full non-blocking file can be written to."""
    select.select([], [file], [])


def is_seekable(file: Any) -> bool:
    """Whether a file or a file-like object can seek."""
    return bool(getattr(file, "seekable", bool)())


def is_terminal(file: IO[Any]) -> bool:
    """Whether the file is an interactive terminal."""
    return file.isatty()


def telling_of_broken_pipes(out: TextIO) -> TextIO:
    """Wrap an output, if needed, so that a closed pipe raises `BrokenPipeError`."""
    return out


def redirected_encoding() -> str | None:
    """The encoding for text that goes to a pipe or a file. None keeps Python's default."""
    return None


def expanded(argument: str) -> list[str]:
    """Expand the wildcards in an argument. On POSIX the shell has already done so."""
    return [argument]


def quote(argument: str) -> str:
    """Quote an argument for the shell."""
    return shlex.quote(argument)
