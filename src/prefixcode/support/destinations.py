"""Output files and devices. Writes are never short, and files are replaced atomically."""

import errno
import io
import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Literal, TypeAlias

from ..errors import PrefixCodeError, quoted
from .files import PATH_TYPES, PathLike
from .system import system

# Whether an existing file may be replaced. True is a command's --force, which like gzip's also
# replaces a read-only file. "if writable" is what the built-in open() does.
Overwrite: TypeAlias = bool | Literal["if writable"]


class Destination:
    """Writes to the caller's file object, and leaves it open. Subclasses own their files."""

    is_held_back = False  # whether the bytes stay invisible until `commit`

    def __init__(self, file: Any, name: str = "") -> None:
        self.file, self.name, self.size = file, name, 0

    def write(self, data: bytes | memoryview) -> int:
        """Write all the data, retrying after short writes."""
        rest = data
        with self.blamed():
            while rest:
                written = self.file.write(rest)
                if written is None and isinstance(self.file, io.RawIOBase):
                    system.wait_for_room(self.file)
                elif written is None:  # a file-like object whose `write` returns no count
                    break
                elif written == 0:
                    raise OSError(errno.EIO, "the file accepts no more bytes")
                else:
                    rest = memoryview(rest)[written:]
        self.size += len(data)
        return len(data)

    def commit(self) -> None:
        """Make what has been written visible. More writes may follow."""
        if hasattr(self.file, "flush"):
            self.file.flush()

    def close(self) -> None:
        """Release the file, and discard anything that has not been committed."""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Make any `OSError` name the file as the user did, and not a temporary file."""
        try:
            yield
        except OSError as error:
            if self.name and error.errno:
                raise type(error)(error.errno, error.strerror, self.name) from None
            raise


class Device(Destination):
    """A device, a pipe or an inherited descriptor, which cannot be written atomically."""

    def __init__(self, name: str, overwrite: bool) -> None:
        super().__init__(None, name)
        emptied = os.O_TRUNC if overwrite and _is_replaceable_descriptor(name) else 0
        with self.blamed():
            if not system.names_a_device(name) and Path(name).is_dir():
                raise _error(errno.EISDIR)
            self.file = bare_file(os.open(name, os.O_WRONLY | os.O_APPEND | emptied))

    def close(self) -> None:
        close_bare(self.file)


class Draft(Destination):
    """A hidden temporary file, which is renamed to `target` at `commit`.

    Its name is derived from the target's, and it is locked while its writer is alive. So a second
    writer can detect the first, and a draft left by a killed writer is cleaned up.
    """

    is_held_back = True

    def __init__(self, name: str, target: Path, overwrite: Overwrite, like: int | None) -> None:
        super().__init__(None, name)
        self._target, self._overwrite, self._process = target, bool(overwrite), os.getpid()
        self._is_placed = False
        with self.blamed():
            system.check_name(target)
            if not overwrite and os.path.lexists(name):
                raise _error(errno.EEXIST)
            kind = stat.S_IFMT(target.lstat().st_mode) if os.path.lexists(target) else None
            if kind == stat.S_IFDIR or name.endswith(("/", os.sep)):
                raise _error(errno.EISDIR)
            replaced = target if kind == stat.S_IFREG else None
            if replaced and overwrite == "if writable":
                _check_writable(replaced)
            model = replaced if like is None else like
            self._path, self.file = self._claim(0o666 if model is None else 0o600)
        if model is not None:  # before any data, so that a private file is never readable
            system.copy_rights(model, replaced, self.file.fileno())

    def _claim(self, mode: int) -> tuple[Path, io.FileIO]:
        """Create the temporary file. If a live writer has its usual name, pick a random one."""
        mark = f"{zlib.crc32(os.fsencode(self._target.name)):08x}"
        while True:
            path = self._target.with_name(f".{self._target.name[:40]}.{mark}.part")
            try:
                return path, bare_file(system.create_held(path, mode))
            except FileExistsError:
                if system.clear_unless_held(path) and not self._overwrite:
                    raise _error(errno.EEXIST) from None
                if os.path.lexists(path):
                    mark = os.urandom(6).hex()

    def commit(self) -> None:
        with self.blamed():
            os.fsync(self.file.fileno())  # or a crash could leave an empty file at the target
            if not self._is_placed:
                system.move(self._path, self._target, self._overwrite)
                self._is_placed = True
                system.sync_folder(self._target.parent)

    def close(self) -> None:
        if not (self._is_placed or self.file.closed) and os.getpid() == self._process:
            with suppress(OSError):
                self._path.unlink()
        close_bare(self.file)


def destination(
    path: PathLike,
    *,
    overwrite: Overwrite = "if writable",
    follow: bool = True,
    like: int | None = None,
) -> Destination:
    """Open a path for writing.

    Args:
        path: The path to write to.
        overwrite: Whether an existing file may be replaced.
        follow: Write through a symbolic link, and into a device or a pipe. Use this for a name that
            the user chose. For a name that we generated, treat these like any existing file.
        like: A descriptor whose owner and permissions the file should get. By default it keeps
            those of the file that it replaces.
    """
    if not isinstance(path, PATH_TYPES):
        raise PrefixCodeError(f"expected a path to write to, not {quoted(path)}")
    name = os.fsdecode(path)
    if follow and is_device(name):
        return Device(name, bool(overwrite))
    given = Path(name)
    target = Path(os.path.realpath(name)) if follow else given.parent.resolve() / given.name
    return Draft(name, target, overwrite, like)


@contextmanager
def whole_file(
    path: PathLike,
    *,
    overwrite: Overwrite = "if writable",
    follow: bool = True,
    like: int | None = None,
) -> Iterator[Destination]:
    """A `destination` that is committed only if the block ends without an exception."""
    with closing(destination(path, overwrite=overwrite, follow=follow, like=like)) as file:
        yield file
        file.commit()


def is_device(name: str) -> bool:
    """Whether a path leads to something other than a file that could be replaced."""
    path = Path(name)
    return system.names_a_device(name) or (path.exists() and not path.is_file())


def _is_replaceable_descriptor(name: str) -> bool:
    """Whether it may be truncated: /dev/fd/3 may, but not stdout, stderr or a >> redirection."""
    descriptor = system.descriptor_named(name)
    return descriptor is not None and descriptor > 2 and not system.is_appending(descriptor)


def _check_writable(path: Path) -> None:
    """Refuse a read-only file. Renaming over it would need only permission on its folder."""
    if not os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
        os.close(os.open(path, os.O_WRONLY))  # raises the operating system's own error


def bare_file(descriptor: int) -> io.FileIO:
    """A file that garbage collection does not close, so a writer's finaliser can still use it."""
    return io.FileIO(descriptor, "w", closefd=False)


def close_bare(file: io.FileIO) -> None:
    """Close a `bare_file`."""
    if not file.closed:
        descriptor = file.fileno()
        file.close()
        os.close(descriptor)


def _error(number: int) -> OSError:
    return OSError(number, os.strerror(number))
