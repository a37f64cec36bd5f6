"""Texts in nested mappings and lists, as JSON and YAML hold them."""

from collections.abc import Iterator
from typing import Any

from ...errors import PrefixCodeError, quoted
from ...limits import MAX_NESTING
from ...support.notes import Note
from ..message import note_skipped
from .entries import ONLY_FORM, Entry, Key

TOO_DEEP = f"the texts are nested more deeply than the limit, {MAX_NESTING} levels"


def nested_entries(tree: Any, note: Note) -> Iterator[Entry]:
    """Yield each string leaf. A null is a missing translation; other values are skipped."""
    if not isinstance(tree, dict | list | None):
        raise PrefixCodeError(f"expected keys with their texts, not {quoted(tree)}")
    others = []
    for path, value in _leaves(tree or {}, ()):
        key = Key(path)
        place = f"key {quoted(key.name)}"
        if isinstance(value, str | None):
            yield Entry(key, place, {ONLY_FORM: value})
        else:
            others.append(place)
    note_skipped(note, "values that are not strings", others)


def _leaves(tree: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if len(path) > MAX_NESTING:
        raise PrefixCodeError(TOO_DEEP)
    if isinstance(tree, dict | list):
        for name, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from _leaves(branch, (*path, str(name)))
    else:
        yield path, tree
