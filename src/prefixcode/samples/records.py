"""Messages in JSON Lines or in one JSON list: strings, or a field of objects."""

import json
import re
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.json_values import parse_json
from ..tables.decoding import decode
from ..tables.grid import Hints
from .lines import as_utf8, at_place, note_skipped


def record_messages(data: bytes, hints: Hints, field: str | None) -> list[bytes]:
    """A field may be a path, such as "payload.text"."""
    records, unit = _records(decode(data, hints))
    messages, skipped = [], []
    for place, record in records.items():
        try:
            if (value := _field_of(record, field)) is None or value == "":
                skipped.append(place)
            elif isinstance(value, str):
                messages.append(as_utf8(value))
            else:
                raise PrefixCodeError(f"{quoted(value)} is not a string")
        except PrefixCodeError as error:
            raise at_place(f"{unit} {place}", error) from None
    if field is not None and skipped and not messages:
        raise _which_field(f"no object has text in {quoted(field)}", records[skipped[0]])
    note_skipped(hints.notes.append, "empty or missing values", skipped, unit)
    return messages


def _records(text: str) -> tuple[dict[int, Any], str]:
    """The values by their places, and what those count."""
    if text.lstrip().startswith("[") and not re.match(r"\s*\[.*\][ \r]*\n\s*\[", text):
        return dict(enumerate(parse_json(text), 1)), "entry"
    records = {}
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if line.strip() == "{":
            raise PrefixCodeError(f"line {number}: expected a value on each line, or one list")
        try:
            if line.strip():
                records[number] = json.loads(line)
        except (ValueError, RecursionError) as error:
            reason = getattr(error, "msg", "it is past the limits on numbers and nesting")
            raise PrefixCodeError(f"line {number} is not valid JSON: {reason}") from None
    return records, "line"


def _field_of(record: Any, field: str | None) -> Any:
    if field is None:
        if isinstance(record, dict):
            raise _which_field("this is an object, not a string", record)
        return record
    if not isinstance(record, dict | None):
        raise PrefixCodeError(f"{quoted(record)} is not an object, so it has no fields")
    for key in [field] if field in (record or ()) else field.split("."):
        record = record.get(key) if isinstance(record, dict) else None
    return record


def _which_field(problem: str, record: dict[str, Any] | None) -> OptionNeededError:
    names = [name for name, value in (record or {}).items() if isinstance(value, str)]
    offers = [f"field={name}" for name in names[:6]] or ["field"]
    return OptionNeededError(problem, *offers, "messages=text")
