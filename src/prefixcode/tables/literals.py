"""Parsing printed Python values and lenient JSON. The text is only parsed, and never run."""

import ast
import re
import warnings
from contextlib import suppress
from typing import Any

from ..errors import PrefixCodeError, quoted
from ..limits import MAX_NESTING
from ..support.json_values import NumberText, parse_json
from .grid import Quoted

STRING = re.compile(r"""u?(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")""")
_TOKEN = re.compile(
    rf"""(?:\s|\#.*|//.*|/\*[^*]*+(?:\*(?!/)[^*]*+)*+\*/
        |<class\ '\w+'>,|dtype=[\w'.<]+|shape=\([\d, ]*\),?)++
    |(?P<string>b?{STRING.pattern})|(?P<open>[\w.]*+\(|[\[{{])|(?P<close>[])}}])
    |(?P<word>[-+\w.]++)|(?P<mark>[,:])|(?P<other>.)""",
    re.VERBOSE,
)
_CONSTANTS = {
    "True": True,
    "true": True,
    "False": False,
    "false": False,
    "None": None,
    "null": None,
}


class Pairs(list[tuple[Any, Any]]):
    """An object or a dict, kept as a list of pairs so that duplicate keys are not lost."""


class Array(list[Any]):
    """A printed NumPy array. A pair of them is the output of `unique(return_counts=True)`."""


def string_of(literal: str) -> Any:
    """The value of a quoted string literal. Bytes are given as in `symbol_to_json`."""
    if "\\" in literal or literal[0] == "b":
        with warnings.catch_warnings(action="ignore"), suppress(SyntaxError, ValueError):
            value = (
                parse_json(literal)
                if literal[0] == '"' and "\\u" in literal
                else ast.literal_eval(literal)
            )
            return {"bytes": value.hex()} if isinstance(value, bytes) else Quoted(value)
    return Quoted(literal.lstrip("ub")[1:-1])


def parse_literals(text: str) -> list[tuple[int, Any]]:
    """Parse each top-level value, with its line number. Numbers stay as text, to remain exact.

    >>> parse_literals("Counter({'a': 5, b: 0.1})  # a comment\\n[1, None]")
    [(1, [('a', '5'), ('b', '0.1')]), (2, ['1', None])]
    """
    hooks = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), NumberText)
    with suppress(PrefixCodeError):  # JSON's own parser is much quicker
        return [(1, parse_json(text, object_pairs_hook=Pairs, **hooks))]
    with suppress(PrefixCodeError):  # JSON Lines
        lines = ((n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip())
        return [(n, parse_json(line, object_pairs_hook=Pairs, **hooks)) for n, line in lines]
    return _Parser(text).parse()


class _Parser:
    """A parser with an explicit stack, which has an entry for each bracket that is still open.

    An entry is the opening token and the items so far. A dict's keys and values alternate. After
    `Counter({'a': 5, 'b'` the stack is [("Counter(", []), ("{", ["a", "5", "b"])], and ":" is
    expected.
    """

    def __init__(self, text: str) -> None:
        self._text, self._line = text, 1
        self._values: list[tuple[int, Any]] = []
        self._stack: list[tuple[str, list[Any]]] = []
        self._expected = ""  # the separator that must come before another value
        self._comma = "," if "," in text else ""  # NumPy prints arrays without commas

    def parse(self) -> list[tuple[int, Any]]:
        counted = 0  # line feeds have been counted up to here
        for token in _TOKEN.finditer(self._text):
            if kind := token.lastgroup:  # None for spaces and comments
                self._line += self._text.count("\n", counted, token.start())
                counted = token.start()
                self._accept(kind, token[0])
        if self._stack:
            raise _invalid(self._line, f"{quoted(self._stack[-1][0])} is never closed")
        return self._values

    def _accept(self, kind: str, token: str) -> None:
        stack = self._stack
        if kind == "mark" and (token == self._expected or (token == "," and not stack)):
            self._expected = ""
        elif kind == "close" and stack and stack[-1][0][-1] + token in ("()", "[]", "{}"):
            self._add(_closed(*stack.pop(), self._line))
        elif self._expected or kind in ("mark", "close", "other"):
            raise _invalid(self._line, f"{quoted(token)} is out of place")
        elif token == "...":
            raise PrefixCodeError(f"line {self._line}: the printed data is truncated at '...'")
        elif kind == "open":
            self._open(token)
        else:
            self._add(_scalar(kind, token))

    def _open(self, token: str) -> None:
        self._stack.append((token, []))
        if len(self._stack) > MAX_NESTING:
            raise PrefixCodeError(
                f"the data is nested more deeply than the limit, {MAX_NESTING} levels"
            )

    def _add(self, value: Any) -> None:
        if self._stack:
            opening, items = self._stack[-1]
            items.append(value)
            self._expected = ":" if opening == "{" and len(items) % 2 else self._comma
        else:
            self._values.append((self._line, value))
            self._expected = ""


def _scalar(kind: str, token: str) -> Any:
    """A string, a constant, a number, or a bare word such as an unquoted JavaScript key."""
    if kind == "string":
        value = string_of(token)
        return str(value) if isinstance(value, str) else value
    return _CONSTANTS.get(token, token if token[0].isalpha() else NumberText(token))


def _closed(opening: str, items: list[Any], line: int) -> Any:
    """The value of a bracket or a call that has just been closed."""
    if opening == "{":
        if len(items) % 2:
            raise _invalid(line, f"the key {quoted(items[-1])} has no value")
        return Pairs(zip(items[::2], items[1::2], strict=True))
    if opening in ("[", "("):
        return items
    name = opening[:-1].rpartition(".")[2]
    if name == "Fraction" and len(items) == 2:
        return "{}/{}".format(*items)
    wrappers = (
        r"Counter|OrderedDict|defaultdict|dict(_items)?|array|tensor|Decimal|u?int\d+|float\d+|str_"
    )
    if len(items) != 1 or not re.fullmatch(wrappers, name):
        raise _invalid(line, f"{quoted(opening + '...)')} is a function call, not data")
    return Array(items[0]) if name == "array" and type(items[0]) is list else items[0]


def _invalid(line: int, problem: str) -> PrefixCodeError:
    return PrefixCodeError(f"not valid JSON or Python data: in line {line}, {problem}")
