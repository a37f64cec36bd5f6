"""JSON catalogues, flat or nested. Metadata and notes for translators are skipped."""

from collections.abc import Iterator
from typing import Any

from ...errors import quoted
from ...support.json_values import parse_json
from ...support.notes import Note
from ...tables.decoding import decode
from ...tables.grid import Hints
from ..message import note_skipped
from .entries import REPLACED, Entry
from .nested import nested_entries

_TEXT_FIELDS = ("message", "defaultMessage")  # of browser extensions, and of FormatJS
_REMARK_FIELDS = {"description", "placeholders"}


def json_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    """If an object has a duplicate key, the last value wins."""
    note = hints.notes.append
    replaced = []

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = {}
        for name, value in pairs:
            if name in members:
                replaced.append(f"key {quoted(name)}")
            members[name] = value
        return members

    tree = parse_json(decode(data, hints), object_pairs_hook=as_object)
    note_skipped(note, REPLACED, replaced)
    if isinstance(tree, dict):
        tree = _without_descriptions(_without_attributes(tree, note), note)
    return nested_entries(tree, note)


def _without_attributes(tree: dict[str, Any], note: Note) -> dict[str, Any]:
    """Flutter has "@@locale", and describes "open" in "@open". MediaWiki has "@metadata"."""

    def is_attribute(name: str) -> bool:
        return name.startswith("@@") or (name.startswith("@") and isinstance(tree[name], dict))

    note_skipped(note, "metadata", [f"key {quoted(name)}" for name in tree if is_attribute(name)])
    return {name: value for name, value in tree.items() if not is_attribute(name)}


def _without_descriptions(tree: dict[str, Any], note: Note) -> dict[str, Any]:
    """{"open": {"message": "Open", "description": "A button"}} has the one text, "Open"."""
    for field in _TEXT_FIELDS:
        if tree and all(_is_described(value, field) for value in tree.values()):
            note(f"used each entry's {quoted(field)} as its text")
            return {name: {field: value[field]} for name, value in tree.items()}
    return tree


def _is_described(value: Any, field: str) -> bool:
    return isinstance(value, dict) and value.keys() - _REMARK_FIELDS == {field}
