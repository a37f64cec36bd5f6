"""Checks for signs that the chosen layout is wrong. They never pick another; they ask the user.

One of the options in each question confirms the current reading, and silences the check. Each
docstring starts with a file that triggers the check, with " / " for a line break. The tests run
these examples.
"""

import re

from ..errors import OptionNeededError, PrefixCodeError, quoted
from .grid import Grid, is_blank
from .names import CAPTION, DERIVED, LENGTH, SYMBOL, is_named
from .numbers import are_codewords, is_number, proportional
from .reading import Reading
from .rules import leftover


def first_rows_are_titles(reading: Reading, body: Grid) -> None:
    """`Counts of 2024 / a 5 / b 3 / c 2`: a phrase above one-word symbols may be a title."""
    hints, labels = reading.layout.hints, [cell.strip() for cell in body.columns[0][:200]]
    titles = next((i for i, label in enumerate(labels) if " " not in label), 0)
    if not 0 < titles < len(labels) - 2 or " " in "".join(labels[titles:]):
        return
    is_cut_at_a_space = titles == 1 and body.delimiter in (" ", "") and not hints.delimiter
    if (is_cut_at_a_space or body.is_set_apart(titles - 1)) and any(map(is_number, body.row(0))):
        problem = f"{body.place(0)}: {quoted(body.text(0))} may be a title or a row"
        raise OptionNeededError(problem, f"skip_rows={body.places[titles - 1]}", "header=False")


def first_row_is_a_header(reading: Reading, body: Grid) -> None:
    """`Country,2020 / a,5 / b,3`: a caption, or a name before a year or a gap, may be a header."""
    label, *numbers = (cell.strip() for cell in body.row(0))
    is_name = label.casefold() in SYMBOL or (len(label) > 3 and label[0].isupper())
    is_year = all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", number) for number in numbers)
    if CAPTION.fullmatch(f"{label} {numbers[0]}") or (
        is_name and (is_year or body.is_set_apart(0))
    ):
        problem = f"{body.place(0)} may be a heading or a symbol"
        raise OptionNeededError(problem, "header=True", "header=False")


def symbols_keep_a_separator(reading: Reading, body: Grid) -> None:
    """`a.b -\t5 / ?! -\t3 / d -\t1`: every symbol ends in what may be a separator."""
    if reading.symbol and (end := leftover(reading)):
        problem = f"every symbol has {quoted(end)} as {quoted(reading.symbol.cells[0])} does"
        raise OptionNeededError(f"{problem}, which may be a separator", reading.layout.cut.option)


def symbols_swallow_numbers(reading: Reading, body: Grid) -> None:
    """`a b 1 5 / c 2 3 / d e 7 2`: numbers inside the symbols may be another column."""
    layout, symbol, value = reading
    if not symbol or body.delimiter != " " or layout.hints.decimal:
        return
    if symbol.mostly_swallows or (symbol.are_numerals and value.has_inner_mark):
        options = [layout.cut.option]
        if all("" in words for words in symbol.phrases):
            options.append("delimiter=wide-space")
        elif len({len(cell.split()) for cell in symbol.items}) == 1:
            options.append("delimiter=every-space")
        problem = f"{body.place(0)}: cannot tell which numbers belong to {quoted(symbol.cells[0])}"
        raise OptionNeededError(problem, *dict.fromkeys(options))


def skipped_line_is_a_row(reading: Reading, body: Grid) -> None:
    """`e     t  a / 5  3  2  9`: a skipped line with only numbers, or a cell per weight."""
    is_outnumbered = not body.names and len(body.lost_lines()) > len(body)
    for place, text, _ in body.skipped:
        words = re.split(r"[\s,;|]+", text)
        is_aligned = "  " in text and abs(len(words) - len(body)) < 2
        is_as_long = body.axis == "row" and len(words) >= len(body)
        are_symbols = not reading.symbol and (is_aligned or is_as_long)
        if is_outnumbered or (len(words) > 1 and (are_symbols or all(map(is_number, words)))):
            problem = f"{place}, {quoted(text)}, would be skipped, though it may be a row"
            raise OptionNeededError(problem, reading.layout.cut.option)


def list_holds_pairs(reading: Reading, body: Grid) -> None:
    """`0 / 8 / 1 / 9 / 2 / 1 / 3 / 7`: every other number counts up, as symbols might."""
    symbols = reading.value.cells[:200:2]
    if not reading.symbol and len(symbols) > 3 and symbols == list(map(str, range(len(symbols)))):
        problem = "the list may alternate between symbols and weights"
        raise OptionNeededError(problem, "delimiter=lines", reading.layout.cut.option)


def decimals_may_be_pairs(reading: Reading, body: Grid) -> None:
    """`Letter frequencies / 32,78 / 34,216 / 35,97 / 36,5`: the parts before the commas rise."""
    found = [re.fullmatch(r"(\d{1,9}),\d+", cell) for cell in reading.value.items]
    wholes = [int(match[1]) for match in found if match]
    if not reading.symbol and 2 < len(found) == len(wholes) and wholes == sorted(set(wholes)):
        problem = f"{body.place(0)} may be one weight, or a symbol and its weight"
        raise OptionNeededError(problem, "delimiter=,", "delimiter=none")


def shares_are_cut_in_two(reading: Reading, body: Grid) -> None:
    """`12,5% / 7,5%`: the delimiter may be a decimal comma."""
    is_share = re.fullmatch(r"\d+,\d+%", ",".join(body.row(0)))
    if is_share and body.delimiter == "," and body.axis == "column" and not body.names:
        problem = f"{body.place(0)} may be one percentage, or a symbol and its percentage"
        raise OptionNeededError(problem, "delimiter=none", "delimiter=,")


def index_has_a_rival(reading: Reading, body: Grid) -> None:
    """`,x,y / 0,50,9 / 1,70,20 / 2,30,40 / 3,9,1`: the symbols may be the index, or column x."""
    layout, symbol, value = reading
    if not (symbol and symbol.are_numerals and layout.columns[0].is_mere_index and value.k):
        return
    if symbol.k == 0:
        others = (c for c in reading.others if not is_named(c.name, DERIVED | LENGTH))
        others = (c for c in others if not are_codewords(c.cells))
        rivals = [
            c for c in others if c.may_be_symbols and not proportional(c.numbers, value.numbers)
        ]
    else:
        is_sorted = symbol.rises or (value.falls and not symbol.falls)
        is_sure = symbol.names_symbols or value.names_values or is_sorted or symbol.is_dense
        rivals = [] if is_sure else [symbol]
    if rivals := [column for column in rivals if column.cells != layout.columns[0].cells]:
        problem = f"the symbols may be in {body.axis} {body.listing([0, rivals[0].k])}"
        raise OptionNeededError(problem, "symbol_column=1", f"symbol_column={rivals[0].k + 1}")


def columns_may_be_swapped(reading: Reading, body: Grid) -> None:
    """`Weight,Students / 50,5 / 60,12 / 70,9 / 80,2`: evenly spaced weights may be the symbols."""
    _, symbol, value = reading
    is_backwards = symbol and symbol.is_value and symbol.are_numerals and symbol.k > value.k
    if symbol and is_backwards and value.is_scale:
        options = reading._replace(value=symbol).value_option, reading.value_option
        problem = f"the symbols may be in {body.axis} {body.listing([value.k, symbol.k])}"
        if not (symbol.names_symbols and value.names_values):
            raise OptionNeededError(problem, *options)


def table_may_run_down(reading: Reading, body: Grid) -> None:
    """`a,5,9,8 / b,3,6,1`: the symbols may be a and b, or 5, 9 and 8."""
    _, symbol, value = reading
    if not (symbol and symbol.are_numerals and body.names and all(symbol.cells)):
        return
    is_sorted = symbol.counts_up or (symbol.rises and len(body) > 4)
    if len(body) < 8 and not (is_sorted or symbol.names_symbols or value.names_values):
        problem = "the symbols may be in the first row or in the first column"
        raise OptionNeededError(problem, reading.value_option, "symbol_column=1")


def table_may_run_across(reading: Reading, body: Grid) -> None:
    """`2,0,1 / 14,7,1`: the symbols may be 2 and 14, or 2, 0 and 1. A header counts as a line."""
    _, symbol, value = reading
    has_two_lines = len(body) + bool(body.names) == 2 and not value.names_values
    if has_two_lines and reading.others and symbol and symbol.are_numerals:
        problem = "the symbols may be in the first row or in the first column"
        raise OptionNeededError(problem, "weight_row=2", reading.value_option)


def row_is_too_wide(reading: Reading, body: Grid) -> None:
    """`s,n / a,1,234 / b,5 / c,6`: an extra cell means that a row was split wrongly."""
    last = len(body.columns) - 1
    if last in (column.k for column in reading[1:] if column) or (body.names and body.names[last]):
        return
    blanks = list(map(is_blank, body.columns[last]))
    if not all(blanks) and (body.names or any(blanks)):
        raise PrefixCodeError(
            f"{body.place(blanks.index(False))} has more cells than the other rows; put quotes "
            "around a cell that holds the delimiter, or give the last column a heading"
        )


def check_layout(reading: Reading, body: Grid) -> None:
    """Run the checks that the options have not settled. They apply to tables of codes too."""
    hints, checks = reading.layout.hints, []
    is_text, is_bare = not body.is_typed, not body.names and hints.header is None
    if is_text and is_bare and min(len(body), len(body.columns)) > 1:
        checks += [first_rows_are_titles, first_row_is_a_header]
    if is_text and not hints.delimiter:
        checks += [symbols_keep_a_separator, symbols_swallow_numbers, skipped_line_is_a_row]
        checks += [list_holds_pairs, decimals_may_be_pairs, shares_are_cut_in_two]
    if hints.symbol_column is None:
        checks += [index_has_a_rival]
        checks += [] if hints.picks_values else [columns_may_be_swapped]
    if not hints.picks_values and body.axis == "row":
        checks += [table_may_run_down]
    elif is_text and not hints.picks_values and hints.symbol_column is None:
        checks += [table_may_run_across]
    if is_text and body.unit == "line":
        checks += [row_is_too_wide]
    for check in checks:
        check(reading, body)
