"""analyze --code: which of the options for tables go to the code's file."""

import io
from contextlib import suppress
from dataclasses import replace

import click

from ..code import Code
from ..errors import OptionNeededError, PrefixCodeError
from ..export.foreign_code import read_code
from ..export.saved_code import codebook_in, from_codebook
from ..support.files import read_pieces
from ..support.text import exact_text
from ..tables.grid import Hints
from .inputs import TABLE_FIELDS, opened
from .output import note


def read_code_file(
    name: str,
    radix: int,
    digits: str | None,
    own_options: tuple[str, ...],
    shared: Hints,
    is_only_table: bool,
) -> Code:
    """The plain options are for the weights' table first, and for the code's if it needs them."""
    with opened(name) as file:
        data = b"".join(read_pieces(file))
    _note_saved_costs(data)

    def read(hints: Hints) -> Code:
        source = io.BytesIO(data)
        source.name = name
        code = read_code(source, radix, hints := _with(hints, own_options), digits)
        for text in hints.notes:
            note(f"{name}: {text}")
        return code

    try:
        return read(shared if is_only_table else Hints())
    except PrefixCodeError as error:
        if is_only_table:
            raise
        with suppress(PrefixCodeError):
            return read(shared)
        if isinstance(error, OptionNeededError) and error.args[1].partition("=")[0] in TABLE_FIELDS:
            error.args = (error.args[0], *(f"code_option={option}" for option in error.args[1:]))
        raise


def _note_saved_costs(data: bytes) -> None:
    """Judged by its lengths, a code that is optimal in costs would look poor."""
    if click.get_current_context().params["digit_costs"] or b'"digit_costs": [' not in data:
        return
    with suppress(PrefixCodeError):
        document = codebook_in(data)
        if costs := document and from_codebook(document, lambda _: None).digit_costs:
            listed = ",".join(map(exact_text, costs.given))
            note(f"the code was built for --digit-costs {listed}; without that, only lengths count")


def _with(hints: Hints, options: tuple[str, ...]) -> Hints:
    parameters = {p.name: p for p in click.get_current_context().command.params}
    changes = {}
    for key, equals, value in (option.partition("=") for option in options):
        if (key := key.replace("-", "_")) not in TABLE_FIELDS:
            raise click.UsageError(f"--code-option takes one of {', '.join(TABLE_FIELDS)}")
        changes[key] = parameters[key].type(value if equals else "true")
    return replace(hints, notes=[], **changes)
