"""The rules that decide between readings, strongest first.

Each rule returns a penalty for a reading. The rules are applied in order, and each keeps only the
readings with its lowest penalty, so no number of weak rules can outweigh a strong one. The user's
options come before all of them: a reading that contradicts one is never proposed.

Each rule's docstring starts with a file that is misread without it, with " / " for a line break,
and then gives the right reading. The tests run these examples.
"""

import re
from collections.abc import Callable

from .grid import Quoted
from .names import DERIVED, is_named
from .numbers import are_codewords, proportional
from .reading import Reading

# What is left of the next field: "e:", "e -", "e, Count" or "e: 48.0%". "&amp;" is whole.
_LEFTOVER = re.compile(r"(?!&).*?(?:( ?[:=,;|](?: \w+:?)?|(?:^| )-)|([:=] )[\d.,]+%)", re.S)


def leftover(reading: Reading) -> str:
    """The separator that all the symbols end in, if a cut may have left it there."""
    layout, symbol, _ = reading
    if not (symbol and layout.cut.option) or type(layout.body.columns[symbol.k][0]) is Quoted:
        return ""
    # A header was cut in the same way, and kept none.
    is_headed = symbol.name.isalnum() and reading.value.name and layout.body.delimiter != " "
    if is_headed or not re.search(r"\w", "".join(symbol.items)):  # such as <= and ==
        return ""
    found = (_LEFTOVER.fullmatch(cell[-200:]) for cell in symbol.items)
    ends = {(match[1] or match[2]).strip() if match else "" for match in found}
    return ends.pop() if len(ends) == 1 < len(symbol.items) else ""


def keeps_a_separator(reading: Reading) -> bool:
    """`e: 48%\t12 / t: 36%\t9` has the symbols e and t, although a tab is a plain delimiter."""
    layout, _, value = reading
    may_be_cut_early = not value.name and layout.body.delimiter != "\t"  # "<=,5" at its "="
    keeps_a_comma = may_be_cut_early and all(cell[:1] == "," for cell in value.items)
    return keeps_a_comma or bool(leftover(reading))


def lacks_a_plain_delimiter(reading: Reading) -> bool:
    """`0 | 19 / 1 | 14 / 2 | 1` is split at the bars, which words and numbers never contain."""
    return not reading.layout.cut.is_plain


def is_one_wide_row(reading: Reading) -> bool:
    """`count,5` is a symbol and its weight, and not a list of one weight under a heading."""
    body = reading.layout.body
    return len(body) == 1 and (len(body.columns) > 4 or body.axis == "row")


def skips_most_numbers(reading: Reading) -> bool:
    """`a: 5 hits / b: 3 hits / c: 1 count / Total: 9` is not one row under three titles."""
    body = reading.layout.body
    return len(body.lost_lines()) > len(body)


def takes_a_title_for_the_header(reading: Reading) -> bool:
    """`Letter counts / x y % / a 6 60% / b 3 30% / c 1 10%` has its header in the second line."""
    body = reading.layout.body
    first, *rest = body.row(0)
    return bool(body.names and rest) and not any(rest) and body.delimiter == " " and " " in first


def ignores_the_heading_of_the_values(reading: Reading) -> int:
    """`count,x / 5,7 / 3,9` has the weights 5 and 3."""
    value = reading.value
    return -value.names_values or int(value.names_symbols or is_named(value.name, DERIVED))


def ignores_the_heading_of_the_symbols(reading: Reading) -> int:
    """`tag,word,x / noun,a,5 / verb,b,3` has the symbols a and b."""
    if not reading.symbol:
        return 0
    return -1 if reading.symbol.names_symbols else bool(reading.symbol.names_values)


def has_rows_with_no_value(reading: Reading) -> float:
    """`Sample of 2023 logs / s2,49 / s3,17 / s1,16` has a title, whose year is not a weight."""
    return 1 - reading.layout.rows_with_values / len(reading.layout.body)


def skips_many_numbers(reading: Reading) -> float:
    """`new york 7 / la 3 / rio 2` has no title. Skipping one line in ten is free."""
    body = reading.layout.body
    share = len(body.lost_lines()) / len(body)
    return share if share > 0.1 else 0


def has_idle_symbols(reading: Reading) -> bool:
    """`0 occurs 9 times / 1 occurs 4 times / 2 occurs 2 times` has the symbols 0, 1 and 2."""
    layout, symbol, _ = reading
    if not symbol:
        return False
    is_short_row = layout.body.axis == "row" and layout.body.columns[symbol.k][-1] == ""
    return symbol.is_constant or is_short_row or 2 * symbol.cells.count("") > len(symbol.cells)


def has_derived_values(reading: Reading) -> bool:
    """`a,9,0 / b,4,10 / c,2,11`: codewords, an index and a running total are not weights."""
    value = reading.value
    is_numbering = reading.symbol and (value.is_index or (value.counts_up and len(value.items) > 3))
    is_code = reading.layout.sought.are_weights and are_codewords(value.cells)
    is_sparse = 2 * value.cells.count("") > len(value.cells)
    return bool(is_numbering) or is_code or is_sparse or value.sums_another


def has_no_text_for_symbols(reading: Reading) -> bool:
    """`san jose  paris  new york / 0.6  0.3  0.1` has text symbols. Tags do not count."""
    layout, symbol, _ = reading
    is_labelled_across = layout.body.axis == "row" and layout.body.names  # "x,1,2 / y,50,30"
    if layout.hints.symbol_column is not None or (symbol and is_labelled_across):
        return False
    if not symbol or symbol.are_numerals:
        return True
    is_behind_numbers = any(c.is_value and not c.is_index for c in layout.columns[: symbol.k])
    endings = {words[-1] for words in symbol.phrases}  # "a 0,5" was cut inside its number
    ends_alike = len(symbol.phrases) == len(symbol.cells) > 1 == len(endings)
    return ends_alike or (symbol.repeats and is_behind_numbers)


def has_unlikely_numerals(reading: Reading) -> bool:
    """`0.5,65 / 0.25,66`: numeric symbols are distinct, and are not shares or counts."""
    _, symbol, value = reading
    if not (symbol and symbol.are_numerals and symbol.is_value):
        return False
    is_alike = proportional(symbol.numbers, value.numbers)
    if symbol.may_be_symbols:
        return symbol.sums_another or (is_alike and "%" in value.cells[0])
    are_shares = "%" in symbol.cells[0] or (max(symbol.numbers, default=1) < 1 and not symbol.rises)
    are_odd = len(symbol.cells) < 3 or any(" " in cell for cell in symbol.cells)
    return are_shares or are_odd or is_alike or symbol.repeats or symbol.sums_another


def runs_backwards(reading: Reading) -> bool:
    """`65,5 / 70,3`: the symbols come first, unless they are the only text."""
    layout, symbol, value = reading
    if not symbol or symbol.k < value.k or layout.hints.picks_values:
        return False
    has_text_before = not all(
        c.are_numerals or c.is_value or c.is_empty for c in layout.columns[: value.k]
    )
    return symbol.is_value or symbol.are_numerals or symbol.mostly_swallows or has_text_before


def passes_over_the_leftmost(reading: Reading) -> bool:
    """`bin,x,share / 0,50,30% / 1,70,20% / 2,30,50%` has the symbols 0, 1 and 2.

    A numeric column on the left is preferred only if it increases. In `rank,x,count`, x is
    preferred to the index.
    """
    layout, symbol, value = reading
    if not symbol or layout.hints.symbol_column is not None:
        return False
    if symbol.is_mere_index:
        between = (reading._replace(symbol=c) for c in layout.columns[1 : value.k] if c.is_value)
        return not (layout.sought.is_several or all(map(has_unlikely_numerals, between)))
    before = [c for c in layout.columns[: symbol.k] if not (c.is_empty or c.repeats or c is value)]
    if not symbol.are_numerals:
        return any(not column.is_value for column in before)
    if before and before[0].is_mere_index and not layout.sought.is_several:
        return len(before) > 1
    return bool(before) and before[0].rises


def has_loose_ends(reading: Reading) -> int:
    """`new york 5 / san jose 3` leaves no column unused.

    The penalty is 1 for each unused column, number or tag inside a symbol, and separator inside a
    number. So the two readings of "a 1,5" or of "a 1 234" tie, and the user is asked.
    """
    layout, symbol, value = reading
    ends = int(value.has_inner_mark) + (layout.body.axis == "row" and symbol is not None)
    if symbol:
        ends += max(symbol.swallowed, default=0) + any("" in words for words in symbol.phrases)
        ends += symbol.ends_in_tags
    if value.names_values or layout.hints.picks_values or layout.hints.symbol_column is not None:
        return ends
    # An index, a constant, and the same counts as shares or summed up say nothing new.
    others = [c for c in reading.others if not (c.is_index or c.sums_another)]
    others = [c for c in others if layout.cut.is_last_resort or not c.is_constant]
    return ends + sum(not proportional(c.numbers, value.numbers) for c in others)


def has_repeated_symbols(reading: Reading) -> bool:
    """`noun,a,5 / noun,b,3 / verb,c,2` has the symbols a, b and c."""
    return bool(reading.symbol and reading.symbol.repeats)


def has_numerals_for_symbols(reading: Reading) -> bool:
    """`5,3` is a list of two weights."""
    return bool(reading.symbol and reading.symbol.are_numerals)


def is_roundabout(reading: Reading) -> int:
    """`word,n,word,n / a,5,c,2 / b,3,d,1` is one table, and a cut that finds a header is better."""
    body = reading.layout.body
    return reading.layout.cut.is_last_resort - 2 * body.is_folded - bool(body.names)


RULES: tuple[Callable[[Reading], float], ...] = (
    # What the delimiter shows.
    keeps_a_separator,
    lacks_a_plain_delimiter,
    is_one_wide_row,
    skips_most_numbers,
    # What the headings say.
    takes_a_title_for_the_header,
    ignores_the_heading_of_the_values,
    ignores_the_heading_of_the_symbols,
    # What the cells hold.
    has_rows_with_no_value,
    skips_many_numbers,
    has_idle_symbols,
    has_no_text_for_symbols,
    has_unlikely_numerals,
    # Convention.
    runs_backwards,
    has_derived_values,
    passes_over_the_leftmost,
    has_loose_ends,
    has_repeated_symbols,
    has_numerals_for_symbols,
    is_roundabout,
)


def best_of(readings: list[Reading]) -> list[Reading]:
    """The readings that survive every rule, in their original order."""
    for rule in RULES:
        if len(readings) > 1:
            penalties = list(map(rule, readings))
            lowest = min(penalties)
            readings = [r for r, p in zip(readings, penalties, strict=True) if p == lowest]
    return readings
