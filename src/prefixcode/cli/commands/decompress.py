"""prefixcode decompress"""

from functools import partial
from pathlib import Path
from typing import IO

import click

from ...errors import CorruptDataError, PrefixCodeError
from ...support.destinations import Destination
from ..transfer import SUFFIX, WARNED, Transfer, Warn, pass_on, transfer_options

_ADVICE = "decompress --salvage looks for intact data"


@click.command()
@transfer_options
@click.option("-d", "--decompress", is_flag=True, hidden=True, expose_value=False)  # as gzip's
@click.option(
    "--max-size",
    type=click.IntRange(0),
    metavar="BYTES",
    help="Fail if the decompressed data would exceed this size.",
)
@click.option(
    "--salvage",
    is_flag=True,
    help="Continue past damage: write every block that passes its checksum, and list the byte "
    "ranges that were lost.",
)
def decompress(transfer: Transfer, max_size: int | None, salvage: bool) -> int:
    """Decompress each FILE.pfx to FILE, and keep FILE.pfx.

    With no FILE, or with -, read standard input and write standard output. From a damaged file, -c
    writes all the blocks before the damage, and --salvage also those after it.

    The exit status is 1 after damage or another error, and 2 if trailing data was ignored or the
    command line is invalid.

    \b
      prefixcode decompress model.safetensors.pfx
      prefixcode decompress --salvage log.pfx -o recovered.log
    """
    return (_salvage if salvage else decompress_files)(transfer, max_size)


def decompress_files(transfer: Transfer, max_size: int | None) -> int:
    """Decompress or test the files, and return the exit status."""
    from ...container.bases import opened_base
    from ...container.cores import thread_count
    from ...container.pieces import decompressed_pieces
    from ...container.records import NewerFormatError, TrailingDataError

    def convert(source: IO[bytes], sink: Destination, warn: Warn) -> int:
        threads = thread_count(transfer.threads)
        try:
            with opened_base(transfer.base) as base:
                for piece in decompressed_pieces(
                    source, threads, max_size, any_kind=transfer.test, base=base
                ):
                    pass_on(piece, sink)
        except TrailingDataError as error:
            warn(f"{error}, and was ignored; {_ADVICE}")
            return WARNED
        except NewerFormatError:
            raise
        except CorruptDataError as error:
            raise CorruptDataError(f"{error}; {_ADVICE}") from None
        return 0

    return transfer.run(convert, partial(_restored_name, transfer.suffix), is_compressing=False)


def _salvage(transfer: Transfer, max_size: int | None) -> int:
    from ...container.bases import opened_base
    from ...container.salvage import salvaged_pieces
    from ..losses import write_salvaged

    def convert(source: IO[bytes], sink: Destination, warn: Warn) -> int:
        with opened_base(transfer.base) as base:
            pieces = salvaged_pieces(source, max_size, any_kind=transfer.test, base=base)
            return write_salvaged(pieces, sink, warn)

    return transfer.run(convert, partial(_restored_name, transfer.suffix), is_compressing=False)


def _restored_name(suffix: str, name: str) -> str:
    """The name without its suffix. As in gzip, the default suffix is tried after --suffix."""
    for known in (suffix, SUFFIX):
        if name.endswith(known) and Path(name).name != known:
            return name.removesuffix(known)
    raise PrefixCodeError(
        f"{name} does not end in {suffix}; give its --suffix, name the output with -o, or use -c"
    )
