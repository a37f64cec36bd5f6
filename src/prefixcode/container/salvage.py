"""Recovering the intact blocks of a damaged file, in one pass and bounded memory."""

from collections.abc import Iterator
from typing import IO, Literal, NamedTuple

from .. import _core
from ..errors import CorruptDataError
from .bases import Base
from .pieces import check_size, piece_of
from .records import DATA, END, MAGIC, Bytes, Head, Kind, Place, Record
from .references import BaseError, MissingBaseError
from .resume import Search
from .scanner import Scanner
from .window import Window


class Loss(NamedTuple):
    """An unrecoverable range of the compressed file. It is empty where bytes are missing."""

    start: int
    end: int
    # "trailing" is other data after the last stream, and "typed" a stream of an array or tokens.
    # "base" is a block for which the base is wrong or damaged.
    cause: Literal["damage", "trailing", "typed", "base"] = "damage"
    withheld: int | None = (
        None  # the offset of an intact stream in it that may be a block's content
    )


def salvaged_pieces(
    file: IO[bytes], max_size: int | None, *, any_kind: bool = False, base: Base | None = None
) -> Iterator[Bytes | Loss]:
    """Like `decompressed_pieces`, but yields a `Loss` instead of raising at damage."""
    size = 0
    for found in _blocks(_records(file), any_kind):
        piece = found if isinstance(found, Loss) else _decoded(*found, base)
        if not isinstance(piece, Loss):
            check_size(size := size + len(piece), max_size)
        yield piece


def _records(file: IO[bytes]) -> Iterator[tuple[Head, Record] | Loss]:
    """Yield each intact record, and a `Loss` for each gap between runs of them."""
    window = Window(file)
    scanner = Scanner(window)
    place: Place | None = Place(0)
    while place is not None:
        for head, record in scanner.run(place):
            yield head, record
            place = head.following
            window.forget_before(place.offset)
        start = place.offset
        first = window.get(start, start + len(MAGIC))
        follows_a_stream = place.header is None and start > 0
        if follows_a_stream and not first:
            return
        place, withheld = Search(window, scanner, place).resumption()
        is_foreign = follows_a_stream and not MAGIC.startswith(first)
        if place is None and withheld is None and is_foreign:
            yield Loss(start, window.end, "trailing")
        else:
            yield Loss(start, window.end if place is None else place.offset, "damage", withheld)


def _blocks(
    records: Iterator[tuple[Head, Record] | Loss], any_kind: bool
) -> Iterator[tuple[Head, Record] | Loss]:
    """Pass on the data records and the losses. Marks, indexes and end marks are only checked."""
    ledger, stream_start = None, 0  # the ledger is None once the stream has a gap
    for found in records:
        if isinstance(found, Loss):
            ledger, stream_start = None, found.end
            yield found
            continue
        head, record = found
        end = head.following.offset
        is_wanted = any_kind or head.header.kind in (Kind.BYTES, Kind.TEXT)
        if head.number == 0:
            ledger = _core.Ledger(head.header)
        if head.tag == END and not is_wanted:
            yield Loss(stream_start, end, "typed")
        elif ledger and not ledger.agrees_with(head.tag, head.symbols, record.unchecked_payload):
            yield Loss(head.offset, end)
        if head.tag == END:
            stream_start = end
        elif ledger:
            ledger.enter(head.tag, head.symbols, head.size, record.checksum)
        if head.tag == DATA and is_wanted:
            yield found


def _decoded(head: Head, record: Record, base: Base | None) -> Bytes | Loss:
    try:
        return piece_of(record, base)
    except CorruptDataError:
        return Loss(head.offset, head.following.offset)
    except MissingBaseError:
        raise
    except BaseError:
        return Loss(head.offset, head.following.offset, "base")
