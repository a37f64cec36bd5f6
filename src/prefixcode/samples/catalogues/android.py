"""Android's string resources, read as aapt2 compiles them and getString returns them."""

import re
from collections.abc import Iterator
from itertools import groupby

from ...errors import PrefixCodeError, quoted
from ...tables.grid import Hints
from ..message import counted, note_skipped
from .entries import ONLY_FORM, Entry, Key, join_surrogates
from .xml_tree import Element, parse_xml

_SPACES = " \t\n\r\f\v"
_REFERENCE = re.compile(r"@null|@empty|@[+*]?(?:[\w.]+:)?[a-z]+/\S+|\?[\w.:/]+")
# What a plain <array> may hold besides texts: booleans, colours, numbers and dimensions.
_TYPED = re.compile(r"true|false|(?:#|0x)[0-9a-fA-F]+|[-+]?[0-9.]+(?:px|di?p|sp|pt|in|mm|%p?)?")
_PIECE = re.compile(rf'\\u[0-9a-fA-F]{{4}}|\\.?|"|[{_SPACES}]+|[^\\"{_SPACES}]+', re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t"}


def android_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    """Read strings, plurals and array items. Markup such as <b> is removed from the text."""
    root = parse_xml(data, hints)
    if root.tag != "resources":
        raise PrefixCodeError(f"the root element is {quoted(root.tag)}, not Android's 'resources'")
    styled, references = [], []
    for resource in root.children:
        for key, elements in _texts_of(resource).items():
            own = {form: each for form, each in elements.items() if not _is_reference(each)}
            references += [each.place for form, each in elements.items() if form not in own]
            styled += [each.place for each in own.values() if None in _segments(each)]
            if own:
                yield Entry(key, resource.place, {form: _text(each) for form, each in own.items()})
    note_skipped(hints.notes.append, "references to other resources", references)
    if styled:
        hints.notes.append(f"removed markup, such as <b>, from strings: {counted(styled)}")


def _texts_of(resource: Element) -> dict[Key, dict[str, Element]]:
    """The elements that hold a resource's texts, by key and plural form."""
    kind = resource.attributes.get("type") if resource.tag == "item" else resource.tag
    if kind not in ("string", "plurals", "string-array", "array"):
        return {}
    name, product = _attribute(resource, "name"), resource.attributes.get("product", "default")
    context = None if product == "default" else product
    if kind == "string":
        return {Key((name,), context): {ONLY_FORM: resource}}
    items = [child for child in resource.children if child.tag == "item"]
    if kind == "plurals":  # which may have the name of a string
        return {Key((name,), f"plurals {context or ''}".strip()): _by_quantity(items)}
    return {
        Key((name, str(index)), context): {ONLY_FORM: item}
        for index, item in enumerate(items)
        if kind == "string-array" or not _TYPED.fullmatch(_as_typed(item))
    }


def _by_quantity(items: list[Element]) -> dict[str, Element]:
    forms = {}
    for item in items:
        if (quantity := _attribute(item, "quantity")) in forms:
            raise PrefixCodeError(f"{item.place}: the quantity {quoted(quantity)} appears twice")
        forms[quantity] = item
    return forms


def _attribute(element: Element, name: str) -> str:
    if name not in element.attributes:
        raise PrefixCodeError(f"{element.place}: <{element.tag}> has no {name}")
    return element.attributes[name]


def _segments(element: Element) -> list[str | None]:
    """The runs of text, with None at each style tag. Namespaced tags (<xliff:g>) are not styles."""
    segments: list[str | None] = []
    for part in element.content:
        if isinstance(part, str):
            segments.append(part)
        elif " " in part.tag:
            segments += _segments(part)
        else:
            segments += [None, *_segments(part), None]
    return segments


def _as_typed(element: Element) -> str:
    return "".join(filter(None, _segments(element))).strip(_SPACES)


def _is_reference(element: Element) -> bool:
    return None not in _segments(element) and bool(_REFERENCE.fullmatch(_as_typed(element)))


def _text(element: Element) -> str:
    """An element's text, trimmed only if unstyled. A style ends any quote or run of spaces."""
    segments = _segments(element)
    if segments and None not in segments:
        segments[0] = (segments[0] or "").lstrip(_SPACES)
        segments[-1] = (segments[-1] or "").rstrip(_SPACES)
    runs = (run for is_text, run in groupby(segments, lambda part: part is not None) if is_text)
    texts = (_unescaped("".join(filter(None, run)), element.place) for run in runs)
    return join_surrogates("".join(texts))


def _unescaped(run: str, place: str) -> str:
    """Resolve escapes and quotes. Outside double quotes, white space collapses to one space."""
    parts, is_quoted = [], False
    for piece in _PIECE.findall(run):
        if piece == '"':
            is_quoted = not is_quoted
        elif piece[0] == "\\":
            parts.append(_meaning(piece[1:], place))
        else:
            parts.append(" " if piece[0] in _SPACES and not is_quoted else piece)
    return "".join(parts)


def _meaning(escape: str, place: str) -> str:
    if escape == "u":
        raise PrefixCodeError(f"{place}: \\u needs four hexadecimal digits")
    return chr(int(escape[1:], 16)) if len(escape) > 1 else _ESCAPED.get(escape, escape)
