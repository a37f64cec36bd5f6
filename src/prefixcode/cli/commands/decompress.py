"""prefixcode decompress"""

from pathlib import Path
from typing import IO, Any

import click

from ...errors import PrefixCodeError
from ...support.destinations import Destination
from ..transfer import SUFFIX, Transfer, transfer_options


@click.command()
@transfer_options
@click.option("-d", "--decompress", is_flag=True, hidden=True, expose_value=False)  # always so
@click.option("--max-size", type=click.IntRange(0), metavar="BYTES", help="Refuse a larger result.")
def decompress(max_size: int | None, **habits: Any) -> int:
    """Restore each FILE.pfx to FILE, and keep FILE.pfx.

    With no FILE, or with -, read standard input and write standard output. From a damaged file,
    -c gives all the blocks before the damage.
    """
    return restore(Transfer(**habits), max_size)


def restore(transfer: Transfer, max_size: int | None) -> int:
    """Decompress or test the files, and return the exit status."""
    from ...container.parallel import thread_count
    from ...container.reader import decompressed_pieces
    from ...container.records import TrailingDataError

    def convert(source: IO[bytes], sink: Destination) -> str | None:
        threads = thread_count(transfer.threads)
        try:
            for piece in decompressed_pieces(source, threads, max_size, any_kind=transfer.test):
                sink.write(piece)
                if not sink.is_held_back:
                    sink.commit()
        except TrailingDataError as error:
            return f"{error}, and was ignored"
        return None

    return transfer.run(convert, _restored_name, is_compressing=False)


def _restored_name(name: str) -> str:
    if Path(name).suffix != SUFFIX:
        raise PrefixCodeError(
            f"{name} does not end in {SUFFIX}; name the output with -o, or use -c"
        )
    return name.removesuffix(SUFFIX)
