"""tree FILE: deciding whether FILE is a saved code to draw, or weights for a new code."""

from collections.abc import Iterator
from contextlib import contextmanager

import click
from click.core import ParameterSource

from ..errors import PrefixCodeError
from ..export.saved_code import SavedCode, codebook_in, from_codebook, from_csv, is_csv_code
from .output import note

# Any other option says how to read weights or which code to build, and so asks for a new code.
_FOR_ANY_TREE = {"files", "format", "path", "force", "max_leaves", "canonical"}
_SPELLING = ("radix", "digits")  # these do not, if they agree with the saved code


def saved_code_in(data: bytes) -> SavedCode | None:
    """The code in a codebook or a CSV file from `build`, or None if a new code is to be built."""
    document = None if is_csv_code(data) else codebook_in(data)
    if document is None and not is_csv_code(data):
        return None
    context = click.get_current_context()
    flags = {
        option.name: "/".join(option.opts + option.secondary_opts)
        for option in context.command.params
        if option.name
        and option.name not in _FOR_ANY_TREE
        and context.get_parameter_source(option.name) is not ParameterSource.DEFAULT
    }
    if flags.keys() <= set(_SPELLING):
        if document is None:
            with _offering_a_new_code():
                saved = from_csv(data, context.params["digits"], note)
        else:
            saved = from_codebook(document, note)
        if all(context.params[name] == getattr(saved.words, name) for name in flags):
            return saved
    given = " and ".join(flags.values())
    if document is not None and not _has_weights(document.get("symbols")):
        raise PrefixCodeError(
            f"the codebook has no weights to build another code from; leave out {given} to draw it"
        )
    note(f"built a new code from the file's weights; leave out {given} to draw the saved one")
    return None


def _has_weights(rows: object) -> bool:
    return isinstance(rows, list) and all(isinstance(row, dict) and "weight" in row for row in rows)


@contextmanager
def _offering_a_new_code() -> Iterator[None]:
    try:
        yield
    except PrefixCodeError as error:
        offer = "--objective huffman draws a new code from the weights"
        raise PrefixCodeError(f"{error.args[0]}; {offer}") from None
