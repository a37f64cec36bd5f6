"""`compress`, `decompress` and `open`. The machinery is imported when it is first used."""

import errno
import io
import os
from contextlib import ExitStack, closing
from pathlib import Path
from typing import IO, Any, BinaryIO, Literal, TypeAlias, TypedDict, Unpack, cast, overload

from .. import _core
from ..code import Code
from ..errors import PrefixCodeError, quoted, whole_number
from ..objective import ObjectiveLike
from ..support.arrays import BytesLike, Data, SupportsArray
from ..support.destinations import Destination, destination, is_device
from ..support.files import PATH_TYPES, Source, check_file, reading
from ..support.system import system
from .cores import thread_count

BaseLike: TypeAlias = BytesLike | SupportsArray | str | os.PathLike[str] | IO[bytes]

_ONE_BLOCK = _core.BLOCK_SYMBOLS
_DEFAULT_PLAN = _core.default_plan()
_NPY_MAGIC = b"\x93NUMPY"  # the general path reads the array's shape from such a file


def _is_plainly_valid(threads: int | None) -> bool:
    """A check that is quick enough for small data. `thread_count` makes the full one."""
    return threads is None or (type(threads) is int and threads > 0)


def compress(
    data: Data,
    objective: ObjectiveLike | None = None,
    *,
    code: Code | None = None,
    threads: int | None = None,
    base: BaseLike | None = None,
) -> bytes:
    """Compress bytes, text, an array of numbers or a list of tokens, so that it comes back as such.

    Args:
        data: Bytes, text, anything that NumPy reads as an array of numbers, or an iterable of
            tokens. Tokens may be text, bytes, integers, floats, bools, None, or tuples of these.
        objective: Each segment gets the optimal code for it. None is Huffman's, on the fields of
            any numbers that are found in the data.
        code: Use this code's lengths throughout. They are stored, so `decompress` needs no code.
        threads: How many threads to use; by default, all cores. The result is the same for any
            number.
        base: Store bytes or an array as differences from these earlier ones, which `decompress`
            then needs too. Give bytes, an array, a path or a binary file, compressed or not.

    Returns:
        Bytes that hold all that `decompress` needs, with checksums.

    >>> decompress(compress("to be or not to be".split()))
    ['to', 'be', 'or', 'not', 'to', 'be']
    """
    is_plain = objective is None and code is None and base is None
    if is_plain and type(data) is bytes and not data.startswith(_NPY_MAGIC):
        is_small = len(data) <= _ONE_BLOCK and _is_plainly_valid(threads)
        return _core.pack_bytes(data, _DEFAULT_PLAN, 1 if is_small else thread_count(threads))
    from .bases import opened_base
    from .content import as_content
    from .models import Model
    from .packing import pack

    with opened_base(base) as earlier:
        return pack(as_content(data), Model(objective, code, earlier), thread_count(threads))


# As with `pickle.loads`, the result's type is in the data. A union would make callers narrow it.
def decompress(
    blob: BytesLike,
    *,
    threads: int | None = None,
    max_size: int | None = None,
    base: BaseLike | None = None,
) -> Any:
    """What `compress` was given. Concatenated streams come back joined.

    Args:
        blob: The compressed bytes, or any buffer of them.
        threads: How many threads to use; by default, all cores. The result is the same for any
            number.
        max_size: Refuse a result of more bytes than this, before any is decoded. Give it for data
            that you do not trust. A character or a token counts as 1, 2 or 4 bytes, and a list is
            also refused if its objects would take over twice `max_size` plus 128 MiB.
        base: The one that `compress` was given, if any.

    Returns:
        Bytes, text, a NumPy array or a list.

    Raises:
        CorruptDataError: The data is damaged or cut off.
        PrefixCodeError: The base is missing, or is another one.
    """
    if type(blob) is bytes and _is_plainly_valid(threads):
        limit = _check_max_size(max_size)
        most = _ONE_BLOCK if limit is None else min(limit, _ONE_BLOCK)
        if (data := _core.unpack_bytes(blob, most, 1)) is not None:
            return data
    from .records import flat_bytes
    from .streams import unpack

    try:
        view = memoryview(cast(Any, blob))  # NumPy's arrays are typed as buffers only from 3.12
    except TypeError:
        raise PrefixCodeError(f"decompress() takes bytes, not {type(blob).__name__}") from None
    workers, limit = thread_count(threads), _check_max_size(max_size)
    if base is None:
        return unpack(flat_bytes(view), workers, limit)
    from .bases import opened_base

    with opened_base(base) as earlier:
        return unpack(flat_bytes(view), workers, limit, earlier)


class _Options(TypedDict, total=False):
    """The keywords of `open`."""

    objective: ObjectiveLike | None
    code: Code | None
    threads: int | None
    max_size: int | None
    base: BaseLike | None
    encoding: str | None
    errors: str | None
    newline: str | None


# A reader has all the methods of a BufferedReader, so it is typed as one.
@overload
def open(
    path: Source, mode: Literal["r", "rb"] = "rb", **options: Unpack[_Options]
) -> io.BufferedReader: ...
@overload
def open(
    path: Source, mode: Literal["w", "wb", "x", "xb", "a", "ab"], **options: Unpack[_Options]
) -> BinaryIO: ...
@overload
def open(
    path: Source, mode: Literal["rt", "wt", "xt", "at"], **options: Unpack[_Options]
) -> io.TextIOWrapper: ...
@overload
def open(path: Source, mode: str, **options: Unpack[_Options]) -> IO[Any]: ...
def open(
    path: Source,
    mode: str = "rb",
    *,
    objective: ObjectiveLike | None = None,
    code: Code | None = None,
    threads: int | None = None,
    max_size: int | None = None,
    base: BaseLike | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> IO[Any]:
    """Open a compressed file, or wrap a file object, as `gzip.open` does.

    What is written to a path appears there when the file is closed or collected, or Python exits,
    and not at all if its `with` block raises.

    Args:
        path: A path, or a binary file object.
        mode: "r" to read, "w" to write, "x" to write a new file or "a" to append; then "b" for
            bytes, which is the default, or "t" for text.
        objective: In writing, each segment gets the optimal code for it, as in `compress`.
        code: In writing, use the lengths of this code of bytes throughout.
        threads: How many threads to use; by default, all cores. The result is the same for any
            number.
        max_size: In reading, refuse to decode more bytes than this.
        base: Write the data as differences from this, or read such data, as in `compress`.
        encoding: Of text. By default UTF-8.
        errors: What to do with text that the encoding cannot carry, as in Python's own open().
        newline: How to translate line ends in text, as in Python's own open().

    Returns:
        A file object, of bytes or of text as the mode says.

    >>> import io
    >>> with open(buffer := io.BytesIO(), "wt", newline="\\n") as file:
    ...     print("hello", file=file)
    >>> decompress(buffer.getvalue())
    b'hello\\n'
    """
    from .append import Appender
    from .bases import Base
    from .models import Model
    from .reader import Reader, ReadFile
    from .writer import TextWriter, Writer

    if mode not in [action + form for action in "rwxa" for form in ("", "b", "t")]:
        raise PrefixCodeError(f"the mode must be r, w, x or a, then b or t, not {quoted(mode)}")
    if "t" not in mode and (encoding, errors, newline) != (None, None, None):
        raise PrefixCodeError("encoding, errors and newline need a text mode")
    if mode[0] == "a" and base is not None:
        raise PrefixCodeError("a base does not go with appending, since a file can have only one")
    workers, max_size = thread_count(threads), _check_max_size(max_size)
    name = os.fspath(path) if isinstance(path, PATH_TYPES) else getattr(path, "name", "")
    text_options = encoding or "utf-8", errors, newline
    stream: Any
    with ExitStack() as on_failure:
        owned = on_failure.enter_context(ExitStack())
        earlier = None if base is None else owned.enter_context(closing(Base(base)))
        model = Model(objective, code, earlier)
        if mode[0] == "r":
            file = owned.enter_context(reading(path))
            stream = ReadFile(Reader(file, name, owned, workers, max_size, earlier))
            if "t" in mode:
                stream = io.TextIOWrapper(stream, *text_options)
        else:
            if earlier:
                earlier.check_output(path)
            sink = _sink(path, mode[0])
            stream = on_failure.push(Writer(sink, name, model, workers))
            if "t" in mode:
                follows_text = isinstance(sink, Appender) and sink.follows_data
                stream = TextWriter(stream, follows_text, *text_options)
        on_failure.pop_all()
    if "t" in mode:
        stream.mode = mode
    return cast("IO[Any]", stream)


def _sink(path: Source, action: str) -> Destination:
    """Where to write, for the action "w", "x" or "a"."""
    from .append import Appender

    if not isinstance(path, PATH_TYPES):
        return Destination(check_file(path, "write"))
    name = os.fsdecode(path)
    if action == "w":
        return destination(name)
    descriptor = system.descriptor_named(name)
    is_file = not is_device(name) if descriptor is None else system.path_of(descriptor)
    if action == "a" and is_file:
        return Appender(name)
    if action == "x" and descriptor is not None and Path(name).is_file():
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), name)
    return destination(name, overwrite=False)


def _check_max_size(max_size: int | None) -> int | None:
    return None if max_size is None else whole_number(max_size, "max_size", 0)
