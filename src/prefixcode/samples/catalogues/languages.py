"""Several catalogues side by side: one list of strings, and each language's text for each."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import PrefixCodeError, quoted
from .entries import ONLY_FORM, Catalogue, Entry

_QUANTITIES = ("zero", "one", "two", "few", "many", "other")


class Name(NamedTuple):
    """A key, as far as all formats agree on it."""

    key: str
    context: str | None
    repeat: int  # above 0 where one file has both "a.b" and "b" inside "a"


class String(NamedTuple):
    """What a program asks for by one number."""

    name: Name
    form: str
    original: bytes  # stands in for a missing translation
    texts: list[bytes | None]  # by language


def side_by_side(files: Sequence[tuple[str, Catalogue]]) -> list[String]:
    """In the order in which the keys first appear, with the plural forms of each in a row."""
    languages = [_by_name(catalogue) for _, catalogue in files]
    strings = []
    for name in dict.fromkeys(name for language in languages for name in language):
        entries = [language.get(name) for language in languages]
        forms = {form for entry in entries if entry for form in entry.forms}
        for form in sorted(forms, key=_rank):
            texts = [
                _checked(text, f"{file}: {entry.place}")
                if entry and (text := _translation(entry, form)) is not None
                else None
                for (file, _), entry in zip(files, entries, strict=True)
            ]
            strings.append(String(name, form, _original(name, form, entries, texts), texts))
    return strings


def _by_name(catalogue: Catalogue) -> dict[Name, Entry]:
    seen: Counter[tuple[str, str | None]] = Counter()
    named = {}
    for key, entry in catalogue.items():
        named[Name(key.name, key.context, seen[key.name, key.context])] = entry
        seen[key.name, key.context] += 1
    return named


def _rank(form: str) -> tuple[int, int, str]:
    if form in _QUANTITIES:
        return 2, _QUANTITIES.index(form), form
    return int(form != ONLY_FORM), len(form), form


def _translation(entry: Entry, form: str) -> str | None:
    """A language that has fewer plural forms than another repeats its last."""
    if entry.is_fuzzy or not entry.forms:
        return None
    return entry.forms[form if form in entry.forms else max(entry.forms, key=_rank)]


def _original(
    name: Name, form: str, entries: list[Entry | None], texts: list[bytes | None]
) -> bytes:
    """gettext's own, or else the first language's that has one, or else the key."""
    for entry in entries:
        if entry and entry.originals:
            return _checked(entry.original(form), entry.place)
    first = next((text for text in texts if text is not None), None)
    return _checked(name.key, f"key {quoted(name.key)}") if first is None else first


def _checked(text: str, place: str) -> bytes:
    if "\0" in text:
        raise PrefixCodeError(f"{place}: the text has the character U+0000, which ends a C string")
    try:
        return text.encode()
    except UnicodeEncodeError:
        raise PrefixCodeError(f"{place}: the text has half of a surrogate pair") from None
