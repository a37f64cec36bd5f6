"""Escaping symbols and codewords in our own CSV, so a spreadsheet does not run them as formulas."""

import re

CSV_HEADER = "symbol,weight,length,codeword"

# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_NEEDS_APOSTROPHE = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NEEDS_QUOTES = re.compile(r'[",;\r\n\t]|^\s|\s$|^$')


def csv_cell(text: str) -> str:
    """Escape and quote a symbol or a codeword."""
    if _NEEDS_APOSTROPHE.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_symbol(cell: str) -> str:
    """Undo the escaping of `csv_cell`, on a cell that has already been unquoted."""
    return cell[1:] if cell.startswith("'") and _NEEDS_APOSTROPHE.match(cell) else cell
