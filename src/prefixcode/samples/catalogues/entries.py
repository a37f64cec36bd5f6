"""The types that every catalogue format is read into."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ...support.notes import Note
from ..message import note_skipped

ONLY_FORM = ""  # the key in `Entry.forms` of a text that has no plural
REPLACED = "entries overridden by a later duplicate key"


class Key(NamedTuple):
    """The path is a name or a msgid, or the names and indices that lead to a nested text."""

    path: tuple[str, ...]
    context: str | None = None  # a msgctxt; for Android, a product or "plurals"

    @property
    def name(self) -> str:
        """Such as "door.open"."""
        return ".".join(self.path)


@dataclass(frozen=True)
class Entry:
    """One text, in all its plural forms.

    Attributes:
        key: What a program asks for.
        place: Such as "line 12", for messages to the user.
        forms: The text under `ONLY_FORM`, or under each of gettext's indices ("0", "1") or
            Android's quantities ("one", "other"). None is a missing translation, and "" is a
            text that is empty on purpose.
        originals: gettext's msgid, and its msgid_plural if it has one. Other formats have none.
        is_fuzzy: The forms are a draft, which gettext would not show.
    """

    key: Key
    place: str
    forms: dict[str, str | None]
    originals: tuple[str, ...] = ()
    is_fuzzy: bool = False

    def original(self, form: str) -> str:
        """What gettext shows if it has no translation of this form."""
        return self.originals[0 if form in (ONLY_FORM, "0") else -1]


Catalogue: TypeAlias = dict[Key, Entry]


def by_key(entries: Iterable[Entry], note: Note) -> Catalogue:
    """Index entries in file order. A duplicate key keeps its position and gets the later text."""
    catalogue: Catalogue = {}
    replaced = []
    for entry in entries:
        if entry.key in catalogue:
            replaced.append(catalogue[entry.key].place)
        catalogue[entry.key] = entry
    note_skipped(note, REPLACED, replaced)
    return catalogue


def with_line_feeds(text: str) -> str:
    """The text with LF for each CRLF and CR."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def join_surrogates(text: str) -> str:
    """Combine the UTF-16 surrogate pairs that \\uXXXX escapes use beyond U+FFFF."""
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
