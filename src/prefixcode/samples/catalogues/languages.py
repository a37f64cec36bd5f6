"""Several catalogues side by side: one list of strings, and each language's text for each."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import PrefixCodeError, quoted
from ...support.notes import Note
from .entries import ONLY_FORM, Catalogue, Entry

_QUANTITIES = ("zero", "one", "two", "few", "many", "other")


class Name(NamedTuple):
    """A key in a form that can be compared across formats."""

    key: str
    context: str | None
    repeat: int  # above 0 where one file has both "a.b" and "b" inside "a"


class String(NamedTuple):
    """One string ID, with its text in each language."""

    name: Name
    form: str
    original: bytes  # the fallback for a missing translation
    texts: list[bytes | None]  # by language


def side_by_side(files: Sequence[tuple[str, Catalogue]], note: Note) -> list[String]:
    """Merge catalogues. Strings are in order of first appearance, with plural forms adjacent."""
    roots = [_root(catalogue) for _, catalogue in files]
    languages = []
    for (file, catalogue), root in zip(files, roots, strict=True):
        if root and (len(set(roots)) == len(roots) > 1 or root in Path(file).name.split(".")):
            note(f"{file}: treated the top-level key {quoted(root)} as the language")
            catalogue = {key._replace(path=key.path[1:]): e for key, e in catalogue.items()}
        languages.append(_by_name(catalogue))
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


def _root(catalogue: Catalogue) -> str | None:
    """The one key that holds all the others, if it could be a locale, as in Rails' "de: …"."""
    roots = {key.path[0] if len(key.path) > 1 else "" for key in catalogue}
    root = roots.pop() if len(roots) == 1 else ""
    return root if re.fullmatch(r"[a-z]{2,3}([-_][A-Za-z0-9]{2,8})*", root) else None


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
    """The entry's text for a plural form, or for the nearest form that it has.

    A language with fewer plural forms repeats its last one. If a singular is wanted, the first is
    used.
    """
    if entry.is_fuzzy or not entry.forms:
        return None
    nearest = (min if form == ONLY_FORM else max)(entry.forms, key=_rank)
    return entry.forms[form if form in entry.forms else nearest]


def _original(
    name: Name, form: str, entries: list[Entry | None], texts: list[bytes | None]
) -> bytes:
    """The fallback text: gettext's original, or else the first translation, or else the key."""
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
        raise PrefixCodeError(f"{place}: the text has a lone surrogate") from None
