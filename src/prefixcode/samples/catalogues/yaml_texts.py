"""YAML catalogues. PyYAML only parses, so `no`, `1.0` and dates stay as they were typed."""

from collections.abc import Iterator
from typing import Any

import yaml

from ...errors import PrefixCodeError, quoted
from ...limits import MAX_NESTING
from ...tables.decoding import decode
from ...tables.grid import Hints
from ..message import note_skipped
from .entries import REPLACED, Entry
from .nested import TOO_DEEP, nested_entries

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
# Nested aliases can expand exponentially ("billion laughs"), so their expansion is limited. It is
# counted in characters, plus _NODE_SIZE for each node, since a node may be empty.
_MAX_REPEATED = 2**24
_NODE_SIZE = 64


def yaml_entries(data: bytes, hints: Hints) -> Iterator[Entry]:
    """In a file with several documents, each key begins with its document's index."""
    builder = _Builder(_events(decode(data, hints)))
    documents = [document for document in builder.documents() if document is not None]
    note_skipped(hints.notes.append, REPLACED, builder.replaced)
    return nested_entries(documents[0] if len(documents) == 1 else documents, hints.notes.append)


def _events(text: str) -> Iterator[Any]:
    try:
        yield from yaml.parse(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise PrefixCodeError(f"line {line} is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:  # the last two: a bad character
        raise PrefixCodeError(f"not valid YAML: {str(error).splitlines()[0]}") from None


class _Builder:
    """Builds dicts, lists, strings and None from the parser's events."""

    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.anchors: dict[str, tuple[Any, int]] = {}  # each value with its size
        self.size = 0  # of all the nodes so far, with aliases written out
        self.repeated = 0  # the part of that which came from aliases
        self.replaced: list[str] = []

    def documents(self) -> Iterator[Any]:
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                yield self.node(event, 0)

    def node(self, event: Any, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise PrefixCodeError(f"{_place(event)}: {TOO_DEEP}")
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        start = self.size
        self.size += _NODE_SIZE + len(getattr(event, "value", ""))
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.node(item, depth + 1) for item in self.until_end()]
        else:
            value = self.mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = value, self.size - start
        return value

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise PrefixCodeError(
                f"{_place(event)}: *{event.anchor} refers to no complete value above"
            )
        value, size = self.anchors[event.anchor]
        self.size += size
        self.repeated += size
        if self.repeated > _MAX_REPEATED:
            limit = f"the limit, {_MAX_REPEATED:,} characters"
            raise PrefixCodeError(f"{_place(event)}: the aliases repeat more than {limit}")
        return value

    def mapping(self, depth: int) -> dict[str, Any]:
        """Build a mapping. Its own keys override those that `<<` merges in."""
        members: dict[str, Any] = {}
        places: dict[str, str] = {}
        for event in self.until_end():
            name, value = self.key(event, depth), self.node(next(self.events), depth)
            if name == "<<" and _is_plain(event):
                _merge(value, members, _place(event))
                continue
            if name in places:
                self.replaced.append(places[name])
            members[name], places[name] = value, _place(event)
        return members

    def key(self, event: Any, depth: int) -> str:
        value = self.node(event, depth)
        name = event.value if isinstance(event, yaml.ScalarEvent) else value
        if not isinstance(name, str):
            problem = "a key is not a string; a text that begins with { or [ needs quotes"
            raise PrefixCodeError(f"{_place(event)}: {problem}")
        return name

    def until_end(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event


def _merge(value: Any, members: dict[str, Any], place: str) -> None:
    for mapping in value if isinstance(value, list) else [value]:
        if not isinstance(mapping, dict):
            raise PrefixCodeError(f"{place}: << takes mappings, not {quoted(mapping)}")
        for name, member in mapping.items():
            members.setdefault(name, member)


def _scalar(event: Any) -> str | None:
    if event.tag == "tag:yaml.org,2002:binary":
        raise PrefixCodeError(f"{_place(event)}: a !!binary value is not a text")
    if event.tag and event.tag.startswith("!") and event.tag != "!":
        problem = f"the tag {quoted(event.tag)} is unknown; a text that begins with ! needs quotes"
        raise PrefixCodeError(f"{_place(event)}: {problem}")
    is_null = event.tag == "tag:yaml.org,2002:null" or (_is_plain(event) and event.value in _NULLS)
    return None if is_null else str(event.value)


def _is_plain(event: Any) -> bool:
    return isinstance(event, yaml.ScalarEvent) and not event.style and event.tag is None


def _place(event: Any) -> str:
    return f"line {event.start_mark.line + 1}"
