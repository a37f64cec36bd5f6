"""Symbols and words in our own CSV, which a spreadsheet must not run as formulas."""

import re

CSV_HEADER = "symbol,weight,length,codeword"

# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
_NEEDS_APOSTROPHE = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NEEDS_QUOTES = re.compile(r'[",;\r\n\t]|^\s|\s$|^$')


def csv_cell(text: str) -> str:
    """A symbol or a word as a cell."""
    if _NEEDS_APOSTROPHE.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_symbol(cell: str) -> str:
    """The symbol or word in a cell whose quotes are gone."""
    return cell[1:] if cell.startswith("'") and _NEEDS_APOSTROPHE.match(cell) else cell
