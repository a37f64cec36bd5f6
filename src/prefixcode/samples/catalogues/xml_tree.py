"""Parsing XML to a tree with line numbers. Entities are not expanded, and no file is opened."""

import re
from dataclasses import dataclass, field, replace
from typing import NoReturn
from xml.parsers import expat

from ...errors import PrefixCodeError, quoted
from ...limits import MAX_NESTING
from ...tables.decoding import decode, unicode_encoding
from ...tables.grid import Hints

_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")


@dataclass
class Element:
    """An XML element. A namespaced tag is the namespace, a space and the name."""

    tag: str
    attributes: dict[str, str]
    place: str
    content: "list[Element | str]" = field(default_factory=list)

    @property
    def children(self) -> "list[Element]":
        """The child elements, without the text."""
        return [part for part in self.content if isinstance(part, Element)]


def parse_xml(data: bytes, hints: Hints) -> Element:
    """Return the root element. Adjacent text, including CDATA, is joined into one string."""
    parser = expat.ParserCreate(namespace_separator=" ")
    open_elements = [Element("", {}, "")]
    pieces: list[str] = []

    def refuse(problem: str) -> NoReturn:
        raise PrefixCodeError(f"line {parser.CurrentLineNumber}: {problem}")

    def refuse_entity(name: str, *_: object) -> None:
        refuse(f"the entity {quoted(name)} is not expanded; write its text in its place")

    def end_text() -> None:
        if pieces:
            open_elements[-1].content.append("".join(pieces))
            pieces.clear()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > MAX_NESTING:
            refuse(f"the XML is nested more deeply than the limit, {MAX_NESTING} levels")
        end_text()
        element = Element(tag, attributes, f"line {parser.CurrentLineNumber}")
        open_elements[-1].content.append(element)
        open_elements.append(element)

    def end(_: str) -> None:
        end_text()
        open_elements.pop()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(_decoded(data, hints), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise PrefixCodeError(f"not valid XML: {error}") from None
    return open_elements[0].children[0]


def _decoded(data: bytes, hints: Hints) -> str:
    """Decode the text here, since Expat supports few encodings."""
    declared = found[1].decode() if (found := _DECLARED.match(data)) else None
    name = hints.encoding or unicode_encoding(data) or declared
    return decode(data, replace(hints, encoding=name))
