"""prefixcode compress"""

import shutil
from typing import IO, Any

import click

from ..codec import api
from ..errors import PrefixCodeError
from ..formats.codebook import load
from ..objective import SPELLINGS, Objective
from .inputs import ObjectiveType
from .transfer import SUFFIX, transfer, transfer_options


@click.command()
@transfer_options
@click.option(
    "--objective",
    type=ObjectiveType(),
    help=f"One of {SPELLINGS}. [default: Huffman, capped for speed]",
)
@click.option(
    "--code", "codebook", metavar="FILE", help="Use the lengths of this codebook of bytes."
)
def compress(
    objective: Objective | None, codebook: str | None, threads: int | None, **habits: Any
) -> None:
    """Compress each FILE to FILE.pfx, and keep FILE.

    With no FILE, or with -, read standard input and write standard output.
    """
    code = None if codebook is None else load(codebook)

    def convert(source: IO[bytes], sink: IO[bytes]) -> None:
        if sink.isatty() and not habits["force"]:
            raise PrefixCodeError(
                "compressed data is not written to a terminal; use -o, or --force"
            )
        with api.open(sink, "wb", objective=objective, code=code, threads=threads) as writer:
            shutil.copyfileobj(source, writer, 2**20)

    transfer(convert, lambda name: name + SUFFIX, **habits)
