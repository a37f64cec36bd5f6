"""C identifiers and comments from users' text."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import PurePath

_LONGEST = 32  # with a prefix and a hash, an identifier stays within the 63 that C99 tells apart
_HASH_DIGITS = 4
_SHOWN = 48


def _slug(text: str) -> str:
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.sub(r"[^A-Za-z0-9]+", "_", letters).strip("_").upper()


def identifiers(keys: Sequence[tuple[str, str, str]], is_taken: Callable[[str], bool]) -> list[str]:
    """A unique C identifier for each key, given as (text, suffix, unique spelling of the key).

    Keys whose names would collide all get a hash of their spelling, lengthened until they differ.
    So when a new key collides, the old name stops compiling, instead of referring to another
    string. All other names stay the same.
    """
    parts = [(_slug(text)[:_LONGEST].rstrip("_"), _slug(ending)) for text, ending, _ in keys]
    hashes = [hashlib.sha256(ascii(spelling).encode()).hexdigest().upper() for *_, spelling in keys]
    sizes = [0 if stem else _HASH_DIGITS for stem, _ in parts]
    for _ in range(64):
        names = [
            "_".join(filter(None, (stem, digest[:size], ending)))
            for (stem, ending), digest, size in zip(parts, hashes, sizes, strict=True)
        ]
        uses = Counter(names)
        clashes = [k for k, name in enumerate(names) if uses[name] > 1 or is_taken(name)]
        if not clashes:
            break
        for k in clashes:
            sizes[k] = max(_HASH_DIGITS, sizes[k] + 1)
    return names


def language_names(paths: Sequence[str]) -> list[str]:
    """The last part of the paths that tells them apart: de.po, or values-de/strings.xml."""
    backwards = [[_slug(part) for part in PurePath(p).with_suffix("").parts[::-1]] for p in paths]
    for names in zip(*backwards, strict=False):
        if all(names) and len(set(names)) == len(names):
            return list(names)
    return [f"{parts[0]}_{number}".lstrip("_") for number, parts in enumerate(backwards)]


def comment(text: str) -> str:
    """A C comment with the start of a text. Unsafe and invisible characters become spaces."""
    shown = "".join(c if c.isprintable() and c not in "*\\" else " " for c in text[:_SHOWN])
    return f"/* {shown.replace('??', '? ').strip()}{'...' * (len(text) > _SHOWN)} */"
