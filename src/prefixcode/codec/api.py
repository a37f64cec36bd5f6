"""`compress`, `decompress` and `open`. The machinery is imported when it is first used."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from ..code import Code
from ..errors import PrefixCodeError, quoted, whole_number
from ..files import PathLike, Source, whole_file
from ..objective import ObjectiveLike


def compress(
    data: Any,
    objective: ObjectiveLike | None = None,
    *,
    code: Code | None = None,
    threads: int | None = None,
) -> bytes:
    """Compress bytes, text, an integer array or a list of tokens, so that it comes back as such.

    Args:
        data: Tokens may be text, bytes, integers, floats, bools, None, or tuples of these.
        objective: Each block gets the optimal code for it. None is Huffman's, capped for speed.
        code: Use this code's lengths throughout. They are stored, so `decompress` needs no code.
        threads: By default, all cores. The result is the same for any number.

    >>> decompress(compress("to be or not to be".split()))
    ['to', 'be', 'or', 'not', 'to', 'be']
    """
    from .container import pack
    from .content import as_content
    from .models import Model
    from .parallel import thread_count

    return pack(as_content(data), Model(objective, code), thread_count(threads))


def decompress(blob: Any, *, threads: int | None = None, max_size: int | None = None) -> Any:
    """What `compress` was given. Concatenated streams come back joined.

    Damage raises `CorruptDataError`. If the result would take more than `max_size` bytes, an error
    is raised before any is decoded. A character or a token counts as 1, 2 or 4 bytes.
    """
    from .container import unpack
    from .parallel import thread_count
    from .records import flat_bytes

    try:
        view = memoryview(blob)
    except TypeError:
        raise PrefixCodeError(f"decompress() takes bytes, not {type(blob).__name__}") from None
    return unpack(flat_bytes(view), thread_count(threads), _check_max_size(max_size))


def open(
    path: Source,
    mode: str = "rb",
    *,
    objective: ObjectiveLike | None = None,
    code: Code | None = None,
    threads: int | None = None,
    max_size: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> Any:
    """Open a compressed file, or wrap a file object, as `gzip.open` does.

    The mode is r, w, x or a, with b (the default) or t. Text is UTF-8 unless `encoding` says
    otherwise. A file appears when it is closed, and not at all if its `with` block raises.

    >>> import io
    >>> with open(buffer := io.BytesIO(), "wt") as file:
    ...     print("hello", file=file)
    >>> decompress(buffer.getvalue())
    b'hello\\n'
    """
    from .models import Model
    from .parallel import thread_count
    from .streams import Reader, TextWriter, Writer

    if mode not in [action + form for action in "rwxa" for form in ("", "b", "t")]:
        raise PrefixCodeError(f"the mode must be r, w, x or a, then b or t, not {quoted(mode)}")
    if "t" not in mode and (encoding, errors, newline) != (None, None, None):
        raise PrefixCodeError("encoding, errors and newline need a text mode")
    model, workers, max_size = (
        Model(objective, code),
        thread_count(threads),
        _check_max_size(max_size),
    )
    with ExitStack() as stack:
        cleanup = stack.enter_context(ExitStack())
        file = (
            cleanup.enter_context(_opened(path, mode[0]))
            if isinstance(path, str | os.PathLike)
            else path
        )
        stream: Any
        if mode[0] == "r":
            stream = io.BufferedReader(Reader(file, cleanup, workers, max_size))
        else:
            stream = Writer(file, cleanup, model, workers)
        stack.push(stream)
        if "t" in mode:
            wrapper = io.TextIOWrapper if mode[0] == "r" else TextWriter
            stream = wrapper(stream, encoding or "utf-8", errors, newline)
        stack.pop_all()
    return stream


@contextmanager
def _opened(path: PathLike, action: str) -> Iterator[IO[bytes]]:
    if action == "r":
        with Path(path).open("rb") as source:
            yield source
    elif action == "a" and Path(path).is_file():
        with Path(path).open("ab", buffering=0) as file:
            size = file.tell()
            try:
                yield file
            except BaseException:
                file.truncate(size)
                raise
    else:
        with whole_file(path, overwrite=action != "x") as target:
            yield target


def _check_max_size(max_size: int | None) -> int | None:
    return None if max_size is None else whole_number(max_size, "max_size", 0)
