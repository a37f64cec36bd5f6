"""The arguments that several commands share: where weights come from, and what code is wanted."""

import functools
import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Any, TypeAlias

import click

from ..construct.classic import classic_named
from ..errors import PrefixCodeError, quoted
from ..objective import Objective, as_objective
from ..support.files import is_same_file, naming
from ..support.system import system
from ..tables.data_files import UNITS, count_file
from ..tables.grid import Hints
from ..tables.numbers import parse_number, parse_weights
from ..weights.blocks import block_weights
from ..weights.checked import Weights, as_weights, labelled_weights, looks_like_a_slip
from ..weights.counting import cover_alphabet
from ..weights.sources import Combined, How
from .length_bounds import length_bounds_option, matched
from .output import note
from .sources import (
    combine_columns,
    combine_files,
    combine_option,
    offering_to_combine,
    table_weights,
)

Command: TypeAlias = Callable[..., Any]


class ObjectiveType(click.ParamType):  # type: ignore[type-arg]
    """The text of an objective."""

    name = "objective"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> Objective:
        try:
            return as_objective(value)
        except PrefixCodeError as error:
            self.fail(str(error), param, ctx)


class ObjectiveOrRuleType(ObjectiveType):
    """The same, or the name of a textbook's rule, which stays text."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return classic_named(value) or super().convert(value, param, ctx)


def files_argument(*, required: bool = False) -> Callable[[Command], Command]:
    """Names of files, with wildcards on any system."""
    return click.argument(
        "files",
        nargs=-1,
        required=required,
        metavar="FILE..." if required else "[FILE]...",
        callback=lambda _, __, names: tuple(chain(*map(system.expanded, names))),
    )


def stack(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Several decorators as one, listed in the order of --help."""
    return lambda command: functools.reduce(lambda f, apply: apply(f), decorators[::-1], command)


def number_list(_: click.Context, __: click.Parameter, text: str | None) -> list[Any] | None:
    """The callback of an option that takes exact numbers."""
    try:
        return None if text is None else list(map(parse_number, split_list(text)))
    except PrefixCodeError as error:
        raise click.BadParameter(f"an item {error}".partition(";")[0]) from None


_OBJECTIVES = (
    "What to minimise. huffman: the mean codeword length. campbell:BETA: an exponential mean of "
    "the lengths; a larger BETA penalises long codewords more. minimax: the maximum pointwise "
    "redundancy, which is a codeword's length minus its ideal length, -log2 p. nath:D: an "
    "exponential mean of that redundancy, from huffman at D=0 to minimax at D=inf. dabr:B,D: the "
    "general case, the d-average b-redundancy, where B sets the ideal lengths and D the penalty "
    "for exceeding them. minimax:B: the same as dabr:B,inf."
)
RULES_HELP = "shannon and fano (the two Shannon-Fano codes) and drmota-szpankowski"
objective_option = click.option(
    "--objective", type=ObjectiveType(), default="huffman", help=f"{_OBJECTIVES} [default: huffman]"
)
objective_or_rule_option = click.option(
    "--objective",
    type=ObjectiveOrRuleType(),
    default="huffman",
    help=f"{_OBJECTIVES} For comparison, {RULES_HELP} build textbook codes, which need not be "
    "optimal and take no constraints. [default: huffman]",
)
blocks_option = click.option(
    "--blocks",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    metavar="K",
    help="Give a codeword to each block of K symbols (the K-th extension of the source), "
    "assuming that symbols are independent.",
)
ties_option = click.option(
    "--ties",
    type=click.Choice(["bottom", "top"]),
    default="bottom",
    help="Which to merge first when a leaf and a subtree have equal weights: the leaf (bottom) "
    "or the subtree (top). Both are optimal; for huffman, bottom gives the minimum-variance "
    "code. [default: bottom]",
)
constraint_options = stack(
    click.option(
        "--max-length",
        type=int,
        metavar="N",
        help="Maximum codeword length, for a length-limited code.",
    ),
    click.option("--min-length", type=int, metavar="N", help="Minimum codeword length."),
    length_bounds_option,
    click.option(
        "--allowed-lengths",
        metavar="LIST",
        callback=number_list,
        help="Allow only these codeword lengths, such as 4,8,12.",
    ),
    click.option(
        "--cost",
        metavar="LIST",
        callback=number_list,
        help="Minimise the mean cost instead of an objective. LIST has the costs of the lengths "
        "1, 2, 3 and so on, such as 1,2,3,9,10. Costs must not decrease, and lengths beyond the "
        "list are not allowed.",
    ),
    click.option(
        "--radix",
        type=int,
        default=2,
        metavar="D",
        help="Number of code digits, from 2 to 256, for an n-ary code. [default: 2]",
    ),
    click.option(
        "--alphabetic",
        is_flag=True,
        help="Keep the codewords in the same order as the symbols: an alphabetic "
        "(order-preserving) code. Binary only; the only other constraint it takes is "
        "--max-length.",
    ),
)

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
        "characters, or the symbols in a file.",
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
TABLE_FIELDS = [name for name in Hints.__dataclass_fields__ if name != "notes"]


def takes_weights(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Give a command its weights as the first argument. `options` are its own.

    One of them that has read the only FILE passes it on as `content`, since a pipe is read once.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(
            files: tuple[str, ...],
            listed: str | None,
            unit: str | None,
            alphabet: str | None,
            combine: How | None,
            content: io.BytesIO | None = None,
            **rest: Any,
        ) -> None:
            hints = Hints(**{name: rest.pop(name) for name in TABLE_FIELDS})
            if (not files) == (listed is None):
                raise click.UsageError("give either FILE (- for standard input) or --weights")
            if (alphabet and not unit) or (unit and not files):
                raise click.UsageError("--alphabet needs --count, and --count needs FILE")
            if combine and not files:
                raise click.UsageError("--combine needs FILEs, or a table of several sources")
            if rest.get("code_file"):
                rest["shared_hints"] = replace(hints, notes=[]), bool(listed or unit)
            elif (listed or unit) and hints != Hints(encoding=hints.encoding):
                raise click.UsageError(
                    "options for reading a table cannot be used with --weights or --count"
                )
            if not files:
                weights = _listed(listed or "")
            elif unit:
                weights = _of_data(files, combine, unit, alphabet, hints.encoding)
            else:
                weights = _of_tables(files, combine, hints, content)
            _note_a_slip(weights)
            if rest.get("blocks", 1) > 1:
                weights = _in_blocks(weights, rest["blocks"], rest.get("standard"))
            # A standard has names of its own, and symbols that the weights lack.
            if rest.get("length_bounds") and not rest.get("standard"):
                rest["length_bounds"] = matched(rest["length_bounds"], weights)
            command(weights, **rest)

        return stack(_source_options, *options, _table_options)(run)

    return decorate


def _note_a_slip(weights: Weights) -> None:
    if isinstance(weights, Combined) or weights.values.max() >= 2 * weights.denominator:
        return
    if looks_like_a_slip(total := float(sum(weights.as_given()))):
        note(f"the weights sum to {total:.6g}, not 1, so they were normalised; check for a typo")


def _in_blocks(weights: Weights, size: int, standard: str | None) -> Weights:
    """Blocks of characters become text, and any others stay tuples."""
    if standard or isinstance(weights, Combined):
        raise click.UsageError("--blocks takes one source, and cannot be used with --for")
    blocks: dict[Any, Any] = block_weights(weights, size)
    if all(isinstance(symbol, str) and len(symbol) == 1 for symbol in weights.symbols):
        blocks = {"".join(block): weight for block, weight in blocks.items()}
    return as_weights(blocks)


@contextmanager
def opened(name: str) -> Iterator[IO[bytes]]:
    """A file to read, where - is standard input."""
    if name == "-":
        if sys.platform != "win32" or sys.version_info >= (3, 12):
            with suppress(OSError):  # or a pause in the input would look like its end
                os.set_blocking(sys.stdin.fileno(), True)
        yield sys.stdin.buffer
    else:
        with Path(name).open("rb") as file:
            yield file


def split_list(text: str) -> list[str]:
    """The items of a list in an argument."""
    return [item.strip() for item in text.split(",")] if "," in text else text.split()


def _listed(text: str) -> Weights:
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


def _of_tables(
    names: tuple[str, ...], how: How | None, hints: Hints, content: IO[bytes] | None
) -> Weights:
    def read(name: str) -> Weights:
        with opened(name) as file:
            return table_weights(file, hints, f"{name}: ")

    if len(names) > 1:
        return combine_files(names, read, how)
    with content or opened(names[0]) as file:
        if how:
            return combine_columns(file, hints, how)
        with offering_to_combine():
            return table_weights(file, hints)


def _of_data(
    names: tuple[str, ...], how: How | None, unit: str, alphabet: str | None, encoding: str | None
) -> Weights:
    read = functools.partial(_counted, unit=unit, alphabet=alphabet, encoding=encoding)
    return combine_files(names, read, how) if how or len(names) > 1 else read(names[0])


def _counted(name: str, unit: str, alphabet: str | None, encoding: str | None) -> Weights:
    def count(name: str) -> dict[Any, int]:
        with opened(name) as file, naming(file):
            return count_file(file, unit, encoding)

    counts = count(name)
    if alphabet in ("bytes", "ascii"):
        if unit in ("words", "lines"):
            raise click.UsageError(f"with --count {unit}, --alphabet takes a file of {unit}")
        values = range(256 if alphabet == "bytes" else 128)
        counts = cover_alphabet(counts, values if unit == "bytes" else map(chr, values))
    elif alphabet:
        counts = cover_alphabet(counts, count(alphabet))
    if not counts:
        raise PrefixCodeError(f"{name}: there are no {unit} to count")
    return as_weights(counts)


def refuse_input(path: str, names: tuple[str, ...], problem: str) -> None:
    """Refuse an output that is one of the inputs."""
    for name in names:
        with suppress(OSError):
            status = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).stat()
            if stat.S_ISREG(status.st_mode) and is_same_file(status, Path(path).stat()):
                raise PrefixCodeError(f"{path}: {problem}")
