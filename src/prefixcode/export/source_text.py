"""What the writers of C and JavaScript share."""

import re
import textwrap
from pathlib import Path
from string import Template

from ..code import Code, code_of, words_of
from ..errors import PrefixCodeError, quoted


def filled(template: str, name: str = "", **values: object) -> str:
    """A file of templates/ with its $values. An identifier's prefix name_ or NAME_ becomes `name`.

    The values go in last, so nothing in them is ever replaced.
    """
    text = (Path(__file__).parent / "templates" / template).read_text("ascii")
    prefixes = {"name": name, "NAME": name.upper()}
    text = re.sub(r"\b(name|NAME)(?=_)", lambda match: prefixes[match[0]], text)
    return Template(text).substitute(values)


def rows_of(cells: list[str]) -> str:
    """The indented lines of an array."""
    per_line = 76 // (max(map(len, cells)) + 1)
    rows = (" ".join(cells[i : i + per_line]) for i in range(0, len(cells), per_line))
    return textwrap.indent("\n".join(rows), "    ")


def checked_code(code: object, product: str) -> Code:
    """Check that `code` is a `Code`. `product` names the output in the error message."""
    if not isinstance(code, Code):
        raise PrefixCodeError(f"{product} needs a Code or a MessageCoder, not {quoted(code)}")
    return code


def binary_code(code: Code, product: str) -> Code:
    """The code with the digits 0 and 1. `product` names the output if it is not binary."""
    if checked_code(code, product).radix != 2:
        raise PrefixCodeError(f"{product} needs a binary code, but the radix is {code.radix}")
    return code_of(words_of(code).in_numerals())
