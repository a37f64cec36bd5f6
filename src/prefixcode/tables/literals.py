"""What Python prints, and JSON as people paste it. It is parsed as data, and never run."""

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
    """An object or a dict. As pairs, a repeated key hides nothing."""


class Array(list[Any]):
    """What NumPy prints as array([…]). Two of them are what `unique` returns with the counts."""


def string_of(literal: str) -> Any:
    """The value of one string in quotes."""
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
    """Each value in a text, with its line. Numbers stay text, so that they stay exact."""
    hooks = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), NumberText)
    with suppress(PrefixCodeError):  # JSON's own parser is much quicker
        return [(1, parse_json(text, object_pairs_hook=Pairs, **hooks))]
    with suppress(PrefixCodeError):
        lines = ((n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip())
        return [(n, parse_json(line, object_pairs_hook=Pairs, **hooks)) for n, line in lines]
    values, line, done = [], 1, 0
    stack: list[tuple[str, list[Any]]] = []
    expected = ""  # the mark that must come before another value
    comma = "," if "," in text else ""  # NumPy's print has none
    for token in _TOKEN.finditer(text):
        kind, word = token.lastgroup, token[0]
        if kind is None:
            continue
        line, done = line + text.count("\n", done, token.start()), token.start()
        if kind == "mark" and (word == expected or (word == "," and not stack)):
            expected = ""
            continue
        if kind == "close" and stack and stack[-1][0][-1] + word in ("()", "[]", "{}"):
            value = _closed(*stack.pop(), line)
        elif expected or kind in ("mark", "close", "other"):
            raise _invalid(line, f"{quoted(word)} is out of place")
        elif word == "...":
            raise PrefixCodeError(f"line {line}: the printed data is truncated at '...'")
        elif kind == "open":
            stack.append((word, []))
            if len(stack) > MAX_NESTING:
                raise PrefixCodeError(
                    f"the data is nested more deeply than the limit, {MAX_NESTING} levels"
                )
            continue
        elif kind == "string":
            value = str(value) if isinstance(value := string_of(word), str) else value
        else:  # JavaScript leaves the quotes off its keys
            value = _CONSTANTS.get(word, word if word[0].isalpha() else NumberText(word))
        if stack:
            stack[-1][1].append(value)
            expected = ":" if stack[-1][0] == "{" and len(stack[-1][1]) % 2 else comma
        else:
            values.append((line, value))
            expected = ""
    if stack:
        raise _invalid(line, f"{quoted(stack[-1][0])} is never closed")
    return values


def _closed(opening: str, items: list[Any], line: int) -> Any:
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
