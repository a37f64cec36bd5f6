"""The `Message` that every reader yields, and helpers for naming places in a file."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.notes import Note

EMPTY_LINES = "empty lines"


@dataclass(slots=True)  # twice as fast to create as a named tuple
class Message:
    """A message and its place. Empty ones are kept, so `encode`'s lines match its input's."""

    where: str | int  # a place, or a line number, which is formatted only if it is shown
    data: bytes
    why_empty: str = EMPTY_LINES  # what a note calls it, if there is no data

    @property
    def place(self) -> str:
        """Such as "line 3"."""
        return self.where if isinstance(self.where, str) else f"line {self.where}"


class LayoutQuestion(OptionNeededError):
    """It is not clear which part of each line is the message. It may be the whole line."""


def as_utf8(text: str, place: str) -> bytes:
    """Encode text as UTF-8. An error names the place."""
    try:
        return text.encode()
    except UnicodeError:
        problem = f"{quoted(text)} has a lone surrogate, which UTF-8 cannot encode"
        raise PrefixCodeError(f"{place}: {problem}") from None


def is_utf8(data: bytes) -> bool:
    """Whether the bytes are valid UTF-8."""
    return data.isascii() or data.decode(errors="ignore").encode() == data


def at_place(place: str, error: PrefixCodeError) -> PrefixCodeError:
    """The error, with a place such as "line 3" before its message."""
    error.args = (f"{place}: {error.args[0]}", *error.args[1:])
    return error


def counted(places: Sequence[str]) -> str:
    """Such as "3 (the first at line 7)"."""
    return f"{len(places):,} ({'the first at ' if len(places) > 1 else ''}{places[0]})"


def note_skipped(note: Note, what: str, places: Sequence[str], advice: str = "") -> None:
    """Add a note with the number of items skipped and the first place, if there are any."""
    if places:
        note(f"skipped {what}: {counted(places)}{advice}")
