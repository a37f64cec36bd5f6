"""Where bytes are written: all of them, and for a file, whole or not at all."""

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

# Whether a file that is there may be replaced. True is a command's --force, which like gzip's also
# replaces a read-only file. "if writable" is what Python's own open() does.
Overwrite: TypeAlias = bool | Literal["if writable"]


class Destination:
    """An open file that belongs to someone else. Subclasses own theirs."""

    is_held_back = False  # whether nobody can see the bytes before `commit`

    def __init__(self, file: Any, name: str = "") -> None:
        self.file, self.name, self.size = file, name, 0

    def write(self, data: bytes | memoryview) -> int:
        """All of it, however little the file takes at a time."""
        rest = data
        with self.blamed():
            while rest:
                written = self.file.write(rest)
                if written is None and isinstance(self.file, io.RawIOBase):
                    system.wait_for_room(self.file)
                elif written is None:  # a plain object that counts nothing
                    break
                elif written == 0:
                    raise OSError(errno.EIO, "the file accepts no more bytes")
                else:
                    rest = memoryview(rest)[written:]
        self.size += len(data)
        return len(data)

    def commit(self) -> None:
        """Hand over what has been written. More may follow."""
        if hasattr(self.file, "flush"):
            self.file.flush()

    def close(self) -> None:
        """Let go of the file, and of what has not been handed over."""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Have errors name the file as the user did."""
        try:
            yield
        except OSError as error:
            if self.name and error.errno:
                raise type(error)(error.errno, error.strerror, self.name) from None
            raise


class Device(Destination):
    """A device, a pipe or an inherited descriptor, which has no "whole"."""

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
    """A hidden file that takes the place of `target` at `commit`.

    Its name follows from the target's, and it is held while its writer lives. So a second
    writer knows of the first, and a draft that a killed writer left is cleared away.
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
            os.fsync(self.file.fileno())  # or a crash could leave the new name on no data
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
    """Start writing to a path.

    Args:
        path: Where to.
        overwrite: Whether a file that is there may be replaced.
        follow: Write through a link, and into a device or a pipe. That is for a name that the
            user chose. At a name that we made up, such a thing is only in the way.
        like: A descriptor whose owner and permissions to give the file. By default it keeps those
            of the file that it replaces.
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
def whole_file(path: PathLike, **options: Any) -> Iterator[Destination]:
    """A `destination` that is committed only if the block ends without an exception."""
    with closing(destination(path, **options)) as file:
        yield file
        file.commit()


def is_device(name: str) -> bool:
    """Whether a path leads to something other than a file that could be replaced."""
    path = Path(name)
    return system.names_a_device(name) or (path.exists() and not path.is_file())


def _is_replaceable_descriptor(name: str) -> bool:
    """Such as /dev/fd/3. Standard output and error, and what >> has opened, keep what they hold."""
    descriptor = system.descriptor_named(name)
    return descriptor is not None and descriptor > 2 and not system.is_appending(descriptor)


def _check_writable(path: Path) -> None:
    """Renaming onto a file asks only for the right to its folder."""
    if not os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
        os.close(os.open(path, os.O_WRONLY))  # for the system's own error


def bare_file(descriptor: int) -> io.FileIO:
    """A file that no finalizer closes, so that it lasts for the writer's own finalizer."""
    return io.FileIO(descriptor, "w", closefd=False)


def close_bare(file: io.FileIO) -> None:
    """Close a `bare_file`."""
    if not file.closed:
        descriptor = file.fileno()
        file.close()
        os.close(descriptor)


def _error(number: int) -> OSError:
    return OSError(number, os.strerror(number))
