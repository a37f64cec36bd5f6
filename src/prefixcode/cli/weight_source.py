"""Where the weights come from: --weights, tables, or data to count."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import IO

import click

from ..errors import PrefixCodeError, quoted
from ..support.files import naming
from ..tables.data_files import UNITS, count_file
from ..tables.grid import Hints
from ..tables.numbers import parse_weights
from ..weights.checked import Weights, as_weights, labelled_weights, looks_like_a_slip
from ..weights.counting import cover_alphabet
from ..weights.sources import Combined, How
from .decorators import bundled, stack
from .inputs import files_argument, opened, split_list
from .output import note
from .sources import (
    combine_columns,
    combine_files,
    combine_option,
    offering_to_combine,
    table_weights,
)


@dataclass(frozen=True)
class WeightSource:
    """The values of `weight_options`."""

    files: tuple[str, ...]
    listed: str | None  # --weights
    unit: str | None  # --count
    alphabet: str | None
    combine: How | None
    hints: Hints  # the options for reading a table

    @property
    def is_table(self) -> bool:
        """Whether the weights are read from tables, not listed or counted."""
        return not (self.listed or self.unit)

    def read(self, content: IO[bytes] | None = None, default_combine: How | None = None) -> Weights:
        """Read the weights, and print any notes about them.

        Args:
            content: The only FILE, if the caller has already read it: a pipe cannot be read twice.
            default_combine: How to combine several FILEs if --combine was not given.
        """
        self._check()
        if not self.files:
            weights = _parse_listed(self.listed or "")
        elif len(self.files) > 1 or (self.unit and self.combine):
            weights = combine_files(self.files, self._read_source, self.combine or default_combine)
        elif self.unit:
            weights = self._count(self.files[0], self.unit)
        else:
            weights = self._read_only_table(content)
        _note_if_sum_is_not_one(weights)
        return weights

    def _check(self) -> None:
        if (not self.files) == (self.listed is None):
            raise click.UsageError("give either FILE (- for standard input) or --weights")
        if (self.alphabet and not self.unit) or (self.unit and not self.files):
            raise click.UsageError("--alphabet needs --count, and --count needs FILE")
        if self.combine and not self.files:
            raise click.UsageError("--combine needs FILEs, or a table of several sources")
        if not self.is_table and self.hints != Hints(encoding=self.hints.encoding):
            raise click.UsageError(
                "options for reading a table cannot be used with --weights or --count"
            )

    def _read_source(self, name: str) -> Weights:
        """One of the files that are to be combined."""
        if self.unit:
            return self._count(name, self.unit)
        with opened(name) as file:
            return table_weights(file, self.hints, f"{name}: ")

    def _read_only_table(self, content: IO[bytes] | None) -> Weights:
        with content or opened(self.files[0]) as file:
            if self.combine:
                return combine_columns(file, self.hints, self.combine)
            with offering_to_combine():
                return table_weights(file, self.hints)

    def _count(self, name: str, unit: str) -> Weights:
        """The histogram of a file, extended to cover --alphabet."""

        def histogram(name: str) -> dict[Hashable, int]:
            with opened(name) as file, naming(file):
                return count_file(file, unit, self.hints.encoding)

        counts = histogram(name)
        if self.alphabet in ("bytes", "ascii"):
            if unit in ("words", "lines"):
                raise click.UsageError(f"with --count {unit}, --alphabet takes a file of {unit}")
            values = range(256 if self.alphabet == "bytes" else 128)
            counts = cover_alphabet(counts, values if unit == "bytes" else map(chr, values))
        elif self.alphabet:
            counts = cover_alphabet(counts, histogram(self.alphabet))
        if not counts:
            raise PrefixCodeError(f"{name}: there are no {unit} to count")
        return as_weights(counts)


def _parse_listed(text: str) -> Weights:
    """Parse --weights: 8,4,3 or a=8,b=4,c=3."""
    pairs = [item.rpartition("=") for item in split_list(text)]
    values = parse_weights([value for *_, value in pairs], ".", None, lambda i: f"weight {i + 1}")
    if not any(equals for _, equals, _ in pairs):
        return as_weights(values)
    symbols = [symbol for symbol, *_ in pairs]
    if not all(equals for _, equals, _ in pairs):
        raise PrefixCodeError("in --weights, give every weight a symbol, or none")
    if len(set(symbols)) < len(symbols):
        raise PrefixCodeError(f"--weights lists {quoted(max(symbols, key=symbols.count))} twice")
    return labelled_weights(symbols, values)


def _note_if_sum_is_not_one(weights: Weights) -> None:
    """Probabilities that almost sum to 1 are likely to have a typo."""
    if isinstance(weights, Combined) or weights.values.max() >= 2 * weights.denominator:
        return
    if looks_like_a_slip(total := float(sum(weights.as_given()))):
        note(f"the weights sum to {total:.6g}, not 1, so they were normalised; check for a typo")


_source_options = stack(
    files_argument(),
    click.option(
        "--weights",
        "listed",
        metavar="LIST",
        help="Give the weights (counts or probabilities) here instead of in FILE, such as 8,4,3 "
        "or a=8,b=4,c=3.",
    ),
    click.option(
        "--count",
        "unit",
        type=click.Choice(UNITS),
        help="Treat FILE as raw data, not a table, and use the histogram of its bytes, "
        "characters, words or lines as the weights.",
    ),
    click.option(
        "--alphabet",
        metavar="bytes|ascii|FILE",
        help="With --count: give a count of 1 to each symbol of this alphabet that the data "
        "lacks, so that it gets a codeword too. The alphabet is all 256 bytes, the 128 ASCII "
        "characters, or the symbols in a file. With several FILEs, this applies to each.",
    ),
    combine_option,
)
_table_options = stack(
    click.option(
        "--symbol-column",
        metavar="NAME|N",
        help="The column that holds the symbols, by heading or by number from 1.",
    ),
    click.option(
        "--weight-column",
        metavar="NAME|N",
        help="The column that holds the weights, by heading or by number from 1. With --combine, "
        "a comma-separated list with a column for each source.",
    ),
    click.option(
        "--weight-row",
        metavar="NAME|N",
        help="The row that holds the weights, if the symbols run across the top. With --combine, "
        "a comma-separated list.",
    ),
    click.option(
        "--delimiter",
        metavar="TEXT",
        help="The text between cells, such as ';', or the word tab or space.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The text encoding of FILE, such as cp1251. [default: detected for a table; UTF-8 "
        "for --count, unless there is a byte-order mark]",
    ),
    click.option(
        "--sheet", metavar="NAME|N", help="The sheet of a workbook, by name or by number from 1."
    ),
    click.option(
        "--decimal", type=click.Choice([".", ","]), help="The decimal mark: point or comma."
    ),
    click.option("--header/--no-header", default=None, help="Whether the table has a header row."),
    click.option(
        "--total/--no-total",
        default=None,
        help="Whether the table has a row of totals, which is skipped.",
    ),
    click.option("--skip-rows", type=int, default=0, metavar="N", help="Skip the first N lines."),
    click.option(
        "--sum-duplicates",
        is_flag=True,
        help="Add up the weights of a symbol that is listed more than once, which is otherwise "
        "an error.",
    ),
    click.option(
        "--log-base",
        metavar="BASE",
        help="The table holds logarithms of the weights, to this base, such as e, 2 or 10.",
    ),
    click.option(
        "--integer-symbols",
        is_flag=True,
        help="Read the symbols as integers (such as 31 or 0x1F), not as text.",
    ),
)

# The command gets these as `source`.
weight_options = stack(
    _source_options, _table_options, bundled("hints", Hints), bundled("source", WeightSource)
)
