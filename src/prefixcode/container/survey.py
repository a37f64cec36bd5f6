"""Checking an existing file before a stream is appended to it."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import IO, NamedTuple

from ..errors import CorruptDataError, PrefixCodeError
from .records import (
    CONTENTS,
    DATA,
    END,
    MAGIC,
    VERSION,
    Head,
    Kind,
    NewerFormatError,
    Record,
    Walk,
    ends_in_a_mark,
)

# So that appending never gets slow: past this many records an end mark at the very end is trusted,
# and past this many bytes only the heads of the records are checked.
_RECORDS_WALKED, _BYTES_CHECKED = 256, 2**22
_STARTS = [MAGIC + bytes([version]) for version in range(1, VERSION + 1)]
_PADDING = b"\0 \r\n"  # what a crash or an editor leaves at the end of a file
_PIECE_BYTES = 2**20
_ELSEWHERE = "write to another file"


class Survey(NamedTuple):
    """The state of a file that can be appended to."""

    valid_end: int  # where its last complete stream ends; the rest is a broken stream or padding
    has_data: bool  # before `valid_end`


def survey(file: IO[bytes], name: str) -> Survey:
    """Find where the valid data ends. Raise unless moving the rest aside repairs the file."""
    size = file.seek(0, os.SEEK_END)
    try:
        found = _whole_streams(file, size)
        if found.valid_end < size:
            _check_the_rest(file, found.valid_end)
    except PrefixCodeError as error:
        raise PrefixCodeError(f"cannot append to {name}: {error}") from None
    return found


def _whole_streams(file: IO[bytes], size: int) -> Survey:
    is_ended = ends_in_a_mark(file, size)
    found, has_data, damaged = Survey(0, False), False, None
    with suppress(CorruptDataError):
        for number, record in enumerate(_records(file)):
            _check_kind(record.header.kind)
            has_data |= record.tag == DATA
            if damaged is None and record.unchecked_payload and not record.is_intact:
                damaged = record.offset
            if record.tag == END:
                _check_damage(damaged)
                found = Survey(file.tell(), has_data)
            if number >= _RECORDS_WALKED and is_ended:
                _check_damage(damaged)
                return Survey(size, True)
    return found


def _records(file: IO[bytes]) -> Iterator[Record]:
    """Yield the file's records. Those beyond `_BYTES_CHECKED` have an empty payload."""
    walk = Walk()
    file.seek(0)
    while head := _next_head(walk, file):
        if head.tag != END and head.payload_end > _BYTES_CHECKED:
            file.seek(head.payload_end)
            walk.pass_over(head, file.read)
            yield head.record(b"", b"")
        else:
            yield walk.take(head, file.read)


def _next_head(walk: Walk, file: IO[bytes]) -> Head | None:
    """Read a head. A newer release's record is not damage, so it must not be moved aside."""
    try:
        return walk.head(file.read)
    except NewerFormatError as error:
        if walk.stream is None:
            raise  # a header has no checksum; `_check_the_rest` looks at it
        raise PrefixCodeError(f"{error}, or {_ELSEWHERE}") from None


def _check_kind(kind: Kind) -> None:
    if kind != Kind.BYTES:
        raise PrefixCodeError(f"it holds {CONTENTS[kind]}, not bytes; {_ELSEWHERE}")


def _check_damage(offset: int | None) -> None:
    if offset is not None:
        raise PrefixCodeError(
            f"the record at byte {offset} fails its checksum; {_ELSEWHERE}, and recover this one "
            "with prefixcode decompress --salvage"
        )


def _check_the_rest(file: IO[bytes], start: int) -> None:
    """Raise unless the rest is a broken stream, or padding after a complete stream."""
    file.seek(start)
    first = file.read(len(MAGIC) + 1)
    if any(known.startswith(first) for known in _STARTS):
        return
    if first.startswith(MAGIC) and first[-1] > VERSION:
        raise PrefixCodeError(
            f"the stream at byte {start} has the newer format version {first[-1]}; "
            f"upgrade prefixcode, or {_ELSEWHERE}"
        )
    if start == 0:
        raise PrefixCodeError(f"it is not prefixcode data; {_ELSEWHERE}")
    file.seek(start)
    if any(piece.strip(_PADDING) for piece in iter(partial(file.read, _PIECE_BYTES), b"")):
        raise PrefixCodeError(f"from byte {start} on it is not prefixcode data; {_ELSEWHERE}")
