"""Messages in a catalogue: each plural form of each text, without the keys."""

from collections import Counter

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.notes import Note
from ..tables.grid import Hints
from .catalogues.entries import Entry
from .catalogues.read import read_catalogue
from .message import Message, as_utf8, counted, note_skipped

_MAX_OFFERS = 6
_FALLBACK_ADVICE = "; --fallback uses the originals instead"


def catalogue_messages(
    data: bytes, format: str, hints: Hints, field: str | None, fallback: bool = False
) -> list[Message]:
    """Read the texts. `field` is gettext's "msgid" or "msgstr", or else a part of the keys."""
    entries = list(read_catalogue(data, format, hints).values())
    if format == "gettext":
        messages = _gettext_messages(entries, field, fallback, hints.notes.append)
    else:
        messages = _translations(_chosen(entries, field), hints.notes.append)
    if texts := [message.data.decode() for message in messages if message.data]:
        shown = ", ".join([*map(quoted, texts[:2]), *(["..."] if len(texts) > 2 else [])])
        size = f"{len(texts):,} text{'s' * (len(texts) > 1)}"
        hints.notes.append(f"read {size} from a catalogue ({format}): {shown}")
    return messages


def _gettext_messages(
    entries: list[Entry], side: str | None, fallback: bool, note: Note
) -> list[Message]:
    if side == "msgid":
        return [_message(text, entry) for entry in entries for text in entry.originals]
    if side not in (None, "msgstr"):
        raise PrefixCodeError(f"a catalogue has the fields msgid and msgstr, not {quoted(side)}")
    if fallback:
        return _translations_or_originals(entries, note)
    fuzzy = [entry.place for entry in entries if entry.is_fuzzy]
    note_skipped(note, "fuzzy entries", fuzzy, _FALLBACK_ADVICE)
    messages = _translations(
        [entry for entry in entries if not entry.is_fuzzy], note, _FALLBACK_ADVICE
    )
    if entries and not messages:
        kind = "translations that are not fuzzy" if fuzzy else "translations"
        raise OptionNeededError(f"there are only originals, and no {kind}", "field=msgid")
    return messages


def _translations_or_originals(entries: list[Entry], note: Note) -> list[Message]:
    """The texts that a program would show: each translation, or its original if unusable."""
    messages, missing = [], []
    for entry in entries:
        for form, text in entry.forms.items():
            if text is None or entry.is_fuzzy:
                missing.append(entry.place)
                messages.append(_message(entry.original(form), entry))
            else:
                messages.append(_message(text, entry))
    if missing:
        note(f"used the originals for missing or fuzzy translations: {counted(missing)}")
    return messages


def _translations(entries: list[Entry], note: Note, advice: str = "") -> list[Message]:
    forms = [(text, entry) for entry in entries for text in entry.forms.values()]
    missing = [entry.place for text, entry in forms if text is None]
    note_skipped(note, "missing translations", missing, advice)
    return [_message(text, entry) for text, entry in forms if text is not None]


def _message(text: str, entry: Entry) -> Message:
    return Message(entry.place, as_utf8(text, entry.place), "empty texts")


def _chosen(entries: list[Entry], field: str | None) -> list[Entry]:
    """Filter by key. "de", "door.open" and "open" all select the key "de.door.open"."""
    if field is None:
        _question_records(entries)
        return entries
    chosen = [entry for entry in entries if f".{field}." in f".{entry.key.name}."]
    if entries and not chosen:
        parts = Counter(part for entry in entries for part in entry.key.name.split(".") if part)
        offers = [f"field={part}" for part, _ in parts.most_common(_MAX_OFFERS)]
        raise OptionNeededError(f"no key has the part {quoted(field)}", *offers or ["field"])
    return chosen


def _question_records(entries: list[Entry]) -> None:
    """Ask for a field if this is a list of records, such as {"rows": [{"id": "7", ...}]}."""
    paths = [entry.key.path for entry in entries]
    in_records = [path for path in paths if len(path) > 1 and path[-2].isdecimal()]
    fields = Counter(path[-1] for path in in_records if not path[-1].isdecimal())
    is_list = any(path[-2] == "0" for path in in_records)
    if is_list and 2 * fields.total() > len(paths) and 1 < len(fields) < fields.total():
        names = [*list(fields)[:_MAX_OFFERS], *in_records[0][:-2][:1]]  # the last selects them all
        problem = "this is a list of records with several fields"
        raise OptionNeededError(problem, *(f"field={name}" for name in names))
