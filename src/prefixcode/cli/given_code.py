"""The code that `analyze` is given: --code, --lengths or --codewords."""

import io
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace

import click

from ..code import Code
from ..errors import OptionNeededError, PrefixCodeError
from ..export.foreign_code import parse_lengths, read_code
from ..export.saved_code import codebook_in, from_codebook
from ..support.arrays import Lengths
from ..support.files import read_pieces
from ..support.text import exact_text
from ..tables.grid import Hints
from .code_request import CodeRequest
from .decorators import bundled, stack
from .inputs import opened, split_list
from .output import note

_TABLE_OPTIONS = [field.name for field in fields(Hints) if field.name != "notes"]


@dataclass(frozen=True)
class GivenCode:
    """The values of `given_code_options`."""

    code_file: str | None
    code_option: tuple[str, ...]
    lengths: str | None
    codewords: str | None

    def read(self, request: CodeRequest) -> Code:
        """Read the code, with the radix and the digits of `request`."""
        radix, digits = request.options.radix, request.digits
        if [self.code_file, self.lengths, self.codewords].count(None) != 2:
            raise click.UsageError("give one of --code, --lengths and --codewords")
        if self.code_file is not None:
            return _read_file(self.code_file, self.code_option, request)
        if self.lengths is None:
            split = str.split if "," in (digits or "") else split_list  # a comma may be a digit
            return Code.from_codewords(split(self.codewords or ""), radix=radix, digits=digits)
        return Code.from_lengths(parse_lengths(split_list(self.lengths)), radix=radix)


# The command gets these as `given`.
given_code_options = stack(
    click.option(
        "--code",
        "code_file",
        metavar="FILE",
        help="Read the code from FILE: a codebook from `build`, a table of codeword lengths or "
        "of codewords, or a JPEG table as JSON with the keys bits and huffval.",
    ),
    click.option(
        "--code-option",
        multiple=True,
        metavar="NAME=VALUE",
        help="Apply an option for reading tables to the --code file only, such as "
        "encoding=cp1251. May be repeated.",
    ),
    click.option(
        "--lengths",
        metavar="LIST",
        help="The codeword lengths, in the order of the weights, such as 1,2,2.",
    ),
    click.option(
        "--codewords",
        metavar="LIST",
        help="The codewords, in the order of the weights, such as 0,10,11. If the comma is a "
        "digit, separate them with spaces.",
    ),
    bundled("given", GivenCode),
)


def lengths_by_symbol(code: Code, lengths: Lengths, symbols: Sequence[Hashable]) -> list[int]:
    """Look up `symbols` in a code that has these `lengths`. A missing symbol gets the length 0.

    The symbol 65 also matches "65", since a table is read as text.
    """
    exact = dict(zip(code.symbols, lengths.tolist(), strict=True))
    by_text = {str(symbol): length for symbol, length in exact.items()}
    return [exact.get(symbol, by_text.get(str(symbol), 0)) for symbol in symbols]


def _read_file(name: str, code_options: tuple[str, ...], request: CodeRequest) -> Code:
    """Read --code.

    Options such as --delimiter apply to it if it is the only table. If the weights are a table too,
    the options are meant for that one, and are tried here only if the code cannot be read without.
    """
    with opened(name) as file:
        data = b"".join(read_pieces(file))
    if not request.options.digit_costs:
        _note_saved_costs(data)

    def read(hints: Hints) -> Code:
        source = io.BytesIO(data)
        source.name = name
        hints = _overridden(hints, code_options)
        code = read_code(source, request.options.radix, hints, request.digits)
        for text in hints.notes:
            note(f"{name}: {text}")
        return code

    if not request.source.is_table:
        return read(request.source.hints)
    try:
        return read(Hints())
    except PrefixCodeError as error:
        with suppress(PrefixCodeError):
            return read(request.source.hints)
        if isinstance(error, OptionNeededError):
            problem, *options = error.args
            if options[0].partition("=")[0] in _TABLE_OPTIONS:  # advise --code-option instead
                error.args = (problem, *(f"code_option={option}" for option in options))
        raise


def _note_saved_costs(data: bytes) -> None:
    """Warn that a code built for digit costs will look poor when judged by its lengths."""
    if b'"digit_costs": [' not in data:
        return
    with suppress(PrefixCodeError):
        document = codebook_in(data)
        if costs := document and from_codebook(document, lambda _: None).digit_costs:
            listed = ",".join(map(exact_text, costs.given))
            note(f"the code was built for --digit-costs {listed}; without that, only lengths count")


def _overridden(hints: Hints, options: tuple[str, ...]) -> Hints:
    """A copy of `hints` with each --code-option NAME=VALUE applied, and no notes."""
    parameters = {p.name: p for p in click.get_current_context().command.params}
    changes = {}
    for key, equals, value in (option.partition("=") for option in options):
        if (key := key.replace("-", "_")) not in _TABLE_OPTIONS:
            raise click.UsageError(f"--code-option takes one of {', '.join(_TABLE_OPTIONS)}")
        changes[key] = parameters[key].type(value if equals else "true")
    return replace(hints, notes=[], **changes)
