"""Splitting a self-contained C header into a source file and a header of declarations.

Both are derived from the same text, so they cannot disagree. User text appears there only as
numbers, or escaped on the indented lines of a comment, so it never matches these patterns.
"""

import re

from .source_text import filled

# The macros that callers need. The others belong to the functions.
_MACRO = re.compile(
    r"^#define \w+?_(?:OK|NO_WORD|LONG_PADDING|BAD_PADDING|NO_CODEWORD|TRUNCATED|OUT_FULL|WORK_FULL"
    r"|SYMBOLS|MAX_LENGTH|PACKED_BOUND\(n\)|TABLE_BYTES|FINGERPRINT|DEPTH|RING) .*",
    re.MULTILINE,
)
_SYMBOL_TYPE = re.compile(r"^/\* The index of a symbol.*\ntypedef .*\n", re.MULTILINE)
# A table or a function that is not plain `static`, up to its brace, and the comment above it.
_DEFINITION = re.compile(
    r"^(?P<comment>/\*(?:[^*]|\*(?!/))*\*/\n)(?P<linkage>\w+_(?:API|STATIC) )"
    r"(?P<head>[^{=]+?)(?P<is_table> =)? \{",
    re.MULTILINE,
)


def c_pair(whole: str, name: str, header_name: str) -> tuple[str, str]:
    """The source and the header, for the text that `c_header` gave."""
    title, _, body = whole.partition("#ifndef")
    flash = filled("flash.h", name)
    declarations = [*_SYMBOL_TYPE.findall(whole), *map(_declaration, _DEFINITION.finditer(whole))]
    header = filled(
        "pair.h",
        name,
        flash=f"\n{flash}" if flash in whole else "",
        macros="\n".join(_MACRO.findall(whole)),
        declarations="\n".join(declarations),
    )
    # C99 lets a macro be redefined identically, but not a type.
    body = _SYMBOL_TYPE.sub(rf"#ifndef {name.upper()}_DECLARED\n\g<0>#endif\n", body)
    linkage = f"{name.upper()}_{'API' if f'#define {name.upper()}_API ' in whole else 'STATIC'}"
    start = filled("pair.c", name, header=header_name, linkage=linkage)
    return f"{title}\n{start}\n#ifndef{body}", header


def _declaration(definition: re.Match[str]) -> str:
    start = "extern " if definition["is_table"] else ""
    head = definition["head"].replace("\n" + " " * len(definition["linkage"]), "\n")
    return f"{definition['comment']}{start}{head};\n"
