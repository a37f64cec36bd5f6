"""Reading a file within a limit, and writing one whole or not at all."""

import errno
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

from .errors import PrefixCodeError
from .limits import MAX_FILE_BYTES

PathLike: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = PathLike | IO[Any]

_PIECE_BYTES = 2**24


def name_of(source: Source) -> str:
    """The name of a path or an open file, or "" if it has none."""
    name = os.fspath(source) if isinstance(source, os.PathLike) else getattr(source, "name", source)
    return name if isinstance(name, str) else ""


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the name of a file before the message of an error about its contents."""
    try:
        yield
    except PrefixCodeError as error:
        if name := name_of(source):
            error.args = (f"{name}: {error.args[0]}", *error.args[1:])
        raise


def read_pieces(source: Source) -> Iterator[bytes]:
    """The bytes of a path or an open file, up to the limit on tables and codebooks."""
    with ExitStack() as stack:
        file: Any = (
            stack.enter_context(Path(source).open("rb"))
            if isinstance(source, str | os.PathLike)
            else source
        )
        size = 0
        while piece := file.read(_PIECE_BYTES):
            size += len(piece)
            if size > MAX_FILE_BYTES:
                raise PrefixCodeError(
                    f"the file is larger than the limit, {MAX_FILE_BYTES:,} bytes"
                )
            yield piece.encode() if isinstance(piece, str) else piece


@contextmanager
def whole_file(path: PathLike, *, overwrite: bool = True) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only if the block ends without an exception."""
    if Path(path).exists() and not Path(path).is_file():  # a device or a pipe has no "whole"
        with Path(path).open("wb") as device:
            yield device
        return
    target = Path(os.path.realpath(path))
    if not overwrite:
        _refuse_existing(target, path)
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):
                draft.chmod(target.stat().st_mode)
            yield file
        if not overwrite:
            _refuse_existing(target, path)
        draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = os.fspath(path)
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def _refuse_existing(target: Path, path: PathLike) -> None:
    if target.exists():
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), os.fspath(path))
