"""prefixcode compress"""

import shutil
from pathlib import Path
from typing import IO, Any

import click

from ...container import api
from ...errors import PrefixCodeError
from ...export.codebook import load_code
from ...objective import SPELLINGS, Objective
from ...support.system import system
from ..objectives import ObjectiveType
from ..option_groups import CompressCommand
from ..output import note
from ..suffixes import FORMAT_OF_SUFFIX
from ..transfer import SUFFIX, Transfer, Warn, transfer_options
from .decompress import decompress_files


@click.command(cls=CompressCommand)
@transfer_options
@click.option(
    "-d",
    "--decompress",
    "decompress",
    is_flag=True,
    help="Decompress instead, so that tar -I 'prefixcode compress' can also extract.",
)
@click.option(
    "--objective",
    type=ObjectiveType(),
    help=f"Code the bytes as they are, with the optimal code for this objective: {SPELLINGS}, as "
    "for `build`. [default: Huffman coding, after splitting any numbers in the data into fields, "
    "such as a float's exponent]",
)
@click.option(
    "--code",
    "codebook",
    metavar="FILE",
    help="Use the codeword lengths of this codebook of bytes, from `build`. They are stored in "
    "the output, so decompression needs no codebook.",
)
def compress(
    transfer: Transfer, objective: Objective | None, codebook: str | None, decompress: bool
) -> int:
    """Compress each FILE to FILE.pfx, and keep FILE.

    With no FILE, or with -, read standard input and write standard output. Most options follow
    gzip's. This is entropy coding, with no search for repeated strings, so it suits arrays of
    numbers and model weights better than text.

    \b
      prefixcode compress model.safetensors
      prefixcode compress tuned.safetensors --base model.safetensors
    """
    if decompress or transfer.test:
        return decompress_files(transfer, None)
    _note_a_foreign_suffix(transfer.output or "FILE" + transfer.suffix)
    code = None if codebook is None else load_code(codebook)

    def convert(source: IO[bytes], sink: Any, warn: Warn) -> int:
        if system.is_terminal(sink.file) and not transfer.force:
            raise PrefixCodeError(
                "compressed data is not written to a terminal; use -o, or --force"
            )
        threads, base = transfer.threads, transfer.base
        with api.open(
            sink, "wb", objective=objective, code=code, threads=threads, base=base
        ) as file:
            shutil.copyfileobj(source, file, 2**20)
        return 0

    def output_name(name: str) -> str | None:
        if name.endswith(transfer.suffix) and not transfer.force:
            note(
                f"{name} already ends in {transfer.suffix}, so it was skipped; "
                "use --force to compress it"
            )
            return None
        return name + transfer.suffix

    return transfer.run(convert, output_name, is_compressing=True)


def _note_a_foreign_suffix(name: str) -> None:
    """Any name is allowed, as in gzip, but warn if it suggests another format, such as x.gz."""
    suffix = Path(name).suffix.lower()
    if suffix in FORMAT_OF_SUFFIX and suffix != SUFFIX:
        note(f"{suffix} is the suffix of another format, but the output is in prefixcode's format")
