"""Decompressing a file block by block, in constant memory."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import IO, TYPE_CHECKING

import numpy as np

from ..errors import PrefixCodeError
from ..support.files import read_some
from ..support.system import system
from .content import restore_text
from .parallel import in_order
from .records import CONTENTS, Bytes, Header, Kind, Record, read_records
from .streams import decode_record

if TYPE_CHECKING:
    from .bases import Base


def decompressed_pieces(
    file: IO[bytes],
    threads: int,
    max_size: int | None,
    *,
    any_kind: bool = False,
    base: "Base | None" = None,
) -> Generator[Bytes, None, None]:
    """Yield the decompressed bytes of a file, a block at a time. Text is given as UTF-8.

    All blocks before any damage are yielded before the error is raised. With `any_kind`, arrays and
    tokens are accepted too, and given as their raw integers.
    """
    jobs = decoding_jobs(read_records(partial(read_fully, file)), max_size, base, any_kind=any_kind)
    size = 0
    with closing(in_order(jobs, threads_for(file, threads))) as pieces:
        for piece in pieces:
            check_size(size := size + len(piece), max_size)
            yield piece


def threads_for(file: IO[bytes], threads: int) -> int:
    """One thread for a pipe, where read-ahead would delay a block until the next one arrives."""
    return threads if system.is_seekable(file) else 1


def read_fully(file: IO[bytes], size: int) -> bytes:
    """Read `size` bytes, or fewer only at the end of the file."""
    pieces = []
    while size and (piece := read_some(file, size)):
        if isinstance(piece, str):
            raise PrefixCodeError("compressed data needs a file that is open in binary mode")
        pieces.append(piece)
        size -= len(piece)
    return b"".join(pieces)


def decoding_jobs(
    records: Iterable[Record],
    max_size: int | None,
    base: "Base | None",
    *,
    spent: int = 0,
    any_kind: bool = False,
) -> Iterator[Callable[[], Bytes]]:
    """Yield a job that decodes each block. `spent` bytes of `max_size` are already used."""
    for record in records:
        if not any_kind:
            check_kind(record.header)
        if record.is_block:
            # A symbol takes a byte or more, so threads never run far past the limit.
            check_size(spent := spent + record.symbols, max_size)
            yield partial(piece_of, record, base)


def piece_of(record: Record, base: "Base | None" = None) -> Bytes:
    """Decode one block to bytes. Text is given as UTF-8."""
    out = np.empty(record.decoded_bytes, np.uint8)
    values = decode_record(record, out, base)
    if record.header.kind == Kind.TEXT:
        return restore_text(values).encode("utf-8", "surrogatepass")
    return out.data


def check_kind(header: Header) -> None:
    """Refuse a stream that cannot be read as a file."""
    if header.kind in (Kind.ARRAY, Kind.TOKENS):
        what = CONTENTS[header.kind]
        raise PrefixCodeError(f"this holds {what}, which only prefixcode.decompress() returns")


def check_size(size: int, max_size: int | None) -> None:
    """Refuse more output than the user allows."""
    if max_size is not None and size > max_size:
        raise PrefixCodeError(f"the data expands to more than the limit, {max_size:,} bytes")
