"""From a catalogue in any format to its entries by key."""

from collections.abc import Callable, Iterator

from ...tables.grid import Hints
from .android import android_entries
from .apple import apple_entries
from .entries import Catalogue, Entry, by_key
from .json_texts import json_entries
from .mo import MO_SIGNATURES, mo_entries
from .po import po_entries
from .properties import properties_entries


def _gettext_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    return mo_entries(data, hints) if data.startswith(MO_SIGNATURES) else po_entries(data, hints)


def _yaml_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    from .yaml_texts import yaml_entries  # PyYAML takes a while to import

    return yaml_entries(data, hints)


_READERS: dict[str, Callable[[bytes, Hints], Iterator[Entry]]] = {
    "gettext": _gettext_entries,
    "json": json_entries,
    "yaml": _yaml_entries,
    "properties": properties_entries,
    "apple": apple_entries,
    "android": android_entries,
}


def read_catalogue(data: bytes, format: str, hints: Hints) -> Catalogue:
    """Read the entries in file order, including missing and fuzzy translations.

    Args:
        data: The whole file.
        format: One of `formats.CATALOGUES`. `formats.format_of` detects it.
        hints: Only the encoding is used. Anything inferred or skipped is added to `hints.notes`.
    """
    return by_key(_READERS[format](data, hints), hints.notes.append)
