"""The command line: one file per command, for parsing and printing only."""

import click

from .analyze import analyze
from .buffer import buffer
from .build import build
from .compare import compare
from .compress import compress
from .decode import decode
from .decompress import decompress
from .encode import encode
from .export import export
from .failures import Commands
from .map import map_command
from .sweep import sweep
from .train import train
from .tree import tree


@click.group(
    cls=Commands,
    commands=[
        *(build, analyze, compare, sweep, map_command, buffer, tree),
        *(train, encode, decode, export, compress, decompress),
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="prefixcode")
def main() -> None:
    """Optimal prefix codes for any cost of a long codeword.

    Try: prefixcode build --weights 8,4,3,2,2 --objective minimax
    """
