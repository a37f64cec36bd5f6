"""Messages in JSON: a string or an object on each line, one list of them, or a catalogue."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.json_values import parse_json
from ..tables.decoding import decode
from ..tables.grid import Hints
from .input import Input
from .lines import RAW, split_lines
from .message import EMPTY_LINES, LayoutQuestion, Message, as_utf8, at_place, is_utf8
from .texts import catalogue_messages

_LINES_SUFFIXES = (".jsonl", ".ndjson")
_DOCUMENT_SUFFIXES = (".json", ".arb")
_BLANK = object()  # in place of the value of an empty line


def json_messages(file: Input, hints: Hints, field: str | None) -> Iterable[Message]:
    """Read the messages of any JSON layout. `field` may be a path, such as "payload.text"."""
    if hints.encoding == RAW:
        hints = replace(hints, encoding=None)
    expects_records = file.suffix in _LINES_SUFFIXES or (
        field is not None and file.suffix not in _DOCUMENT_SUFFIXES
    )
    if file.is_stream and _begins_as_lines(file, expects_records):
        return _messages(_line_values(_streamed_lines(file, hints)), field)
    text = decode(file.whole(), hints)
    if re.match(r"\s*\[", text) and not re.match(r"\s*\[.*\][ \r]*\n\s*\[", text):
        entries = enumerate(parse_json(text), 1)
        return _messages(((f"entry {number}", value) for number, value in entries), field)
    if _is_catalogue(text, expects_records):
        data = as_utf8(text, "the JSON")
        return catalogue_messages(data, "json", replace(hints, encoding="utf-8"), field)
    lines = re.split(r"\r\n?|\n", text)
    return _messages(_line_values(lines if lines[-1] else lines[:-1]), field)


def _begins_as_lines(stream: Input, expects_records: bool) -> bool:
    """Whether its first line shows that a stream is JSON Lines."""
    start = stream.start().lstrip()
    if start.startswith("{"):
        return expects_records and bool(re.match(r".*\}[ \t\r]*\n", start))
    return not start.startswith("[")


def _is_catalogue(text: str, expects_records: bool) -> bool:
    """Whether the text is a single object. One on a single line could also be a record."""
    first, *rest = re.split(r"[\r\n]", text.strip(), maxsplit=1)
    if not first.startswith("{"):
        return False
    if not rest:
        return not expects_records
    return not first.rstrip().endswith("}") or rest[0].lstrip().startswith((",", "}", "]"))


def _streamed_lines(stream: Input, hints: Hints) -> Iterator[str]:
    for number, line in enumerate(split_lines(stream.pieces(), hints.encoding, hints.notes.append)):
        if not is_utf8(line):
            raise OptionNeededError(f"line {number + 1} is not valid UTF-8", "encoding")
        yield line.decode()


def _line_values(lines: Iterable[str]) -> Iterator[tuple[str, Any]]:
    for number, line in enumerate(lines, 1):
        try:
            value = json.loads(line) if line.strip() else _BLANK
        except (ValueError, RecursionError) as error:
            reason = getattr(error, "msg", "a number is too long, or the nesting is too deep")
            raise PrefixCodeError(f"line {number} is not valid JSON: {reason}") from None
        yield f"line {number}", value


def _messages(records: Iterable[tuple[str, Any]], field: str | None) -> Iterator[Message]:
    first_object, has_text = None, False
    for place, record in records:
        if record is _BLANK:
            yield Message(place, b"", EMPTY_LINES)
            continue
        try:
            text = _text_of(record, field)
        except PrefixCodeError as error:
            raise at_place(place, error) from None
        if first_object is None and isinstance(record, dict):
            first_object = record
        has_text = has_text or bool(text)
        yield Message(place, as_utf8(text, place), "empty or missing values")
    if first_object is not None and not has_text:
        raise OptionNeededError(f"no object has text in {quoted(field)}", *_offers(first_object))


def _text_of(record: Any, field: str | None) -> str:
    if field is None and isinstance(record, dict):
        raise LayoutQuestion("this is an object, not a string", *_offers(record))
    value = record if field is None else _field_of(record, field)
    if not isinstance(value, str | None):
        raise PrefixCodeError(f"{quoted(value)} is not a string")
    return value or ""


def _field_of(record: Any, field: str) -> Any:
    if not isinstance(record, dict | None):
        raise PrefixCodeError(f"{quoted(record)} is not an object, so it has no fields")
    for key in [field] if field in (record or ()) else field.split("."):
        record = record.get(key) if isinstance(record, dict) else None
    return record


def _offers(record: dict[str, Any]) -> list[str]:
    names = [name for name, value in record.items() if isinstance(value, str)]
    return [f"field={name}" for name in names[:6]] or ["field"]
