"""prefixcode decompress"""

import shutil
from pathlib import Path
from typing import IO, Any

import click

from ..codec import api
from ..errors import PrefixCodeError
from .transfer import SUFFIX, transfer, transfer_options


@click.command()
@transfer_options
@click.option("--max-size", type=click.IntRange(0), metavar="BYTES", help="Refuse a larger result.")
def decompress(threads: int | None, max_size: int | None, **habits: Any) -> None:
    """Restore each FILE.pfx to FILE, and keep FILE.pfx.

    With no FILE, or with -, read standard input and write standard output.
    """

    def convert(source: IO[bytes], sink: IO[bytes]) -> None:
        with api.open(source, "rb", threads=threads, max_size=max_size) as reader:
            shutil.copyfileobj(reader, sink, 2**20)

    transfer(convert, _restored_name, **habits)


def _restored_name(name: str) -> str:
    if Path(name).suffix != SUFFIX:
        raise PrefixCodeError(
            f"{name} does not end in {SUFFIX}; name the output with -o, or use -c"
        )
    return name.removesuffix(SUFFIX)
