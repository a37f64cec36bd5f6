"""`compress`, `decompress` and `open`. The rest of the package is imported on first use."""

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
_NPY_MAGIC = b"\x93NUMPY"  # an .npy file skips the fast path, so that its shape is used


def _is_plainly_valid(threads: int | None) -> bool:
    """A quick check for the small-data fast path. `thread_count` does the full one."""
    return threads is None or (type(threads) is int and threads > 0)


def compress(
    data: Data,
    objective: ObjectiveLike | None = None,
    *,
    code: Code | None = None,
    threads: int | None = None,
    base: BaseLike | None = None,
) -> bytes:
    """Compress bytes, text, an array of numbers or a list of tokens, losslessly.

    The data is split into segments, and each segment gets its own optimal prefix code. The result
    records the type of the data, and an array's dtype and shape, so `decompress` restores them.

    Numbers are restored bit for bit, including NaN payloads and −0.0. Data that would shrink by
    less than 1/128 may be stored as it is. If another thread modifies the data during the call, the
    result is valid, and holds a mixture of old and new values.

    With `code`, an array must hold integers. Tokens that are equal but differ in type, such as 0
    and 0.0, share a codeword, and take extra bits to tell them apart.

    Args:
        data: Bytes or another buffer, text, an array of numbers (a NumPy array, a PyTorch tensor,
            or anything that NumPy converts), or an iterable of tokens. A token is text, bytes, an
            integer, a float, a bool, None, or a tuple of these.
        objective: What each segment's code minimises, as in `build`. The default, None, uses
            Huffman codes, and first splits any numbers that it finds in the data into fields, such
            as the exponent and the mantissa.
        code: A binary `Code` whose codeword lengths to use for all the data, instead of an
            objective. The lengths are stored, so `decompress` does not need the code.
        threads: The number of threads; by default, one for each core. It does not affect the
            result.
        base: An earlier version of the data, for delta compression of bytes or an array: only the
            differences are stored, and `decompress` needs the same base. It can be bytes, an array,
            a path or a binary file, compressed or not. It cannot be combined with `objective` or
            `code`.

    Returns:
        The compressed bytes, which are self-describing and include checksums.

    Raises:
        PrefixCodeError: The type of the data is not supported, the arguments conflict, or `code`
            has no codeword for a symbol in the data.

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


# As with `pickle.loads`, the result's type depends on the data. Callers would have to narrow a
# union, so it is Any.
def decompress(
    blob: BytesLike,
    *,
    threads: int | None = None,
    max_size: int | None = None,
    base: BaseLike | None = None,
) -> Any:
    """Decompress the result of `compress`, or the contents of a compressed file.

    Concatenated streams of the same type are decompressed and joined.

    Args:
        blob: The compressed data, as bytes or another buffer.
        threads: The number of threads; by default, one for each core. It does not affect the
            result.
        max_size: The maximum size of the result, in bytes. It is checked before anything is
            decoded, so set it for untrusted data, to stop decompression bombs. A character or a
            token counts as 1, 2 or 4 bytes. A list is also refused if its Python objects would
            take more than twice `max_size` plus 128 MiB.
        base: The base that was passed to `compress`, if any.

    Returns:
        Bytes, text, a NumPy array or a list, according to what was compressed. A tensor is
        returned as a NumPy array.

    Raises:
        CorruptDataError: The data is damaged or truncated, or is in a newer format.
        PrefixCodeError: The result would exceed `max_size`, or the base is missing or wrong.

    >>> decompress(compress(b"abracadabra"), max_size=1000)
    b'abracadabra'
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
    """Open a compressed file for streaming reads or writes, like `gzip.open`.

    Memory use does not grow with the size of the file. A file opened for reading supports `seek`
    if the underlying file does.

    Writing to a path is atomic. The data appears there when the file is closed or
    garbage-collected, or when Python exits. If the `with` block raises, the path is left unchanged.

    Leaving the `with` block by `sys.exit(0)`, or by closing a generator, counts as success. When
    appending text, a byte-order mark is written only if the file has no data when it is opened.

    A reader's `fileno()` is that of the compressed file. Pass `io.BytesIO(file.read())` to anything
    that uses the descriptor, such as `numpy.fromfile`, `socket.sendfile` or `TarFile.gettarinfo`.

    Args:
        path: A path, or a binary file object, which is not closed with the compressed file.
        mode: "r" to read, "w" to write, "x" to create a new file or "a" to append, followed by "b"
            for bytes (the default) or "t" for text.
        objective: When writing, what each segment's code minimises, as in `compress`.
        code: When writing, a `Code` for bytes, whose codeword lengths to use for all the data.
        threads: The number of threads; by default, one for each core. It does not affect the
            result.
        max_size: When reading, the maximum number of bytes to decompress.
        base: An earlier version of the data, for delta compression as in `compress`. Reading needs
            the same base as writing. It cannot be used when appending.
        encoding: In text mode, the text encoding. The default is UTF-8.
        errors: In text mode, how to handle encoding errors, as in the built-in open().
        newline: In text mode, how to translate line endings, as in the built-in open().

    Returns:
        A binary or text file object, according to the mode.

    Raises:
        CorruptDataError: A read reaches damaged or truncated data.
        PrefixCodeError: The arguments conflict, a read exceeds `max_size`, or the file holds an
            array or tokens, which only `decompress` returns.

    >>> import io
    >>> with open(buffer := io.BytesIO(), "wt", newline="\\n") as file:
    ...     print("hello", file=file)
    >>> decompress(buffer.getvalue())
    b'hello\\n'
    """
    from .append import Appender
    from .bases import Base
    from .models import Model
    from .reader import Reader, ReadFile, ReadOptions
    from .writer import TextWriter, Writer

    has_text_options = (encoding, errors, newline) != (None, None, None)
    _check_mode(mode, has_text_options=has_text_options, has_base=base is not None)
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
            stream = ReadFile(Reader(file, name, owned, ReadOptions(workers, max_size, earlier)))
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


def _check_mode(mode: str, *, has_text_options: bool, has_base: bool) -> None:
    if mode not in [action + form for action in "rwxa" for form in ("", "b", "t")]:
        raise PrefixCodeError(f"the mode must be r, w, x or a, then b or t, not {quoted(mode)}")
    if "t" not in mode and has_text_options:
        raise PrefixCodeError("encoding, errors and newline need a text mode")
    if mode[0] == "a" and has_base:
        raise PrefixCodeError(
            "a base cannot be used when appending, since a file can have only one"
        )


def _sink(path: Source, action: str) -> Destination:
    """Open the destination for the action "w", "x" or "a"."""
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
