"""--combine: several FILEs, or the columns of one table, as the sources of one code."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any

import click
import numpy as np

from ..construct.mixture import combined
from ..errors import OptionNeededError, PrefixCodeError
from ..limits import MAX_NUMBER_DIGITS
from ..tables.grid import Hints
from ..tables.read import read_table
from ..tables.sources import read_sources
from ..weights.checked import AllZeroError, Weights, labelled_weights
from ..weights.sources import WAYS, Combined, How, checked_sources
from .failures import message_of
from .output import note

combine_option = click.option(
    "--combine",
    type=click.Choice(WAYS),
    help="Build one code for several sources: the FILEs, or the columns of one table. sum: add "
    "their weights. equal: normalise each source, then add. worst: take each symbol's highest "
    "probability; use it with --objective minimax. balanced: minimise the mean redundancy of the "
    "worst source. [default for several FILEs: sum, but worst in `compare`]",
)


def table_weights(file: IO[bytes], hints: Hints, prefix: str = "") -> Weights:
    """Read a table as one source. `prefix` is put before each of its notes."""
    table = read_table(file, replace(hints, notes=[]))
    for text in table.notes:
        note(prefix + text)
    return labelled_weights(table.symbols, table.values)


def combine_columns(file: IO[bytes], hints: Hints, how: How) -> Combined:
    """Read a table that has a column or a row for each source, and combine them."""
    tables, notes = read_sources(file, hints)
    for text in notes:
        note(text)
    named = (
        (name, values if isinstance(symbols, range) else dict(zip(symbols, values, strict=True)))
        for symbols, values, _, name in tables
    )
    return combined(checked_sources(named, note), how)


def combine_files(
    names: Sequence[str], read: Callable[[str], Weights], how: How | None
) -> Combined:
    """Read one source from each file, and combine them."""
    if names.count("-") > 1:
        raise click.UsageError("standard input can be only one of the FILEs")

    def source(name: str) -> tuple[str, Weights]:
        try:
            return name, read(name)
        except AllZeroError as error:
            raise PrefixCodeError(f"{name}: {error}") from None

    sources = checked_sources(map(source, names), note)
    if how is None:
        note("added up the weights of the files; see --combine for alternatives")
    return combined(sources, how or "sum")


@contextmanager
def offering_to_combine() -> Iterator[None]:
    """Add --combine to the advice of an error that asks which column has the weights."""
    try:
        yield
    except OptionNeededError as error:
        if sum(option.startswith("weight_") for option in error.args[1:]) < 2:
            raise
        offer = "or --combine sum, equal, worst or balanced to take each as a source"
        raise PrefixCodeError(f"{message_of(error)}, {offer}") from None


def weights_to_show(weights: Weights, combine: How | None) -> Weights:
    """The weights for a table. Normalised sources give long fractions, which are rounded."""
    return weights if combine in (None, "sum") else _rounded(weights, 6)


def weights_to_save(weights: Weights, combine: How | None) -> list[Any]:
    """The weights for JSON or CSV: exact, unless a fraction is too long to be read back."""
    given = weights.as_given()
    if combine in (None, "sum"):
        return given
    longest = max(number.as_integer_ratio()[1] for number in given).bit_length()
    return given if longest < MAX_NUMBER_DIGITS else _rounded(weights, 17).as_given()


def _rounded(weights: Weights, digits: int) -> Weights:
    rounded = [float(f"{float(number):.{digits}g}") for number in weights.as_given()]
    return Weights(weights.symbols, np.array(rounded), 1, False, False)
