"""The command line: parsing and printing only."""

import click

from .commands.analyze import analyze
from .commands.buffer import buffer
from .commands.build import build
from .commands.compare import compare
from .commands.compress import compress
from .commands.decode import decode
from .commands.decompress import decompress
from .commands.encode import encode
from .commands.export import export
from .commands.map import map_command
from .commands.strings import strings
from .commands.sweep import sweep
from .commands.train import train
from .commands.tree import tree
from .failures import Commands


@click.group(
    cls=Commands,
    commands=[
        *(build, analyze, compare, sweep, map_command, buffer, tree),
        *(train, encode, decode, export, strings, compress, decompress),
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="prefixcode")
def main() -> None:
    """Build, analyse and use optimal prefix codes.

    Huffman coding minimises the mean codeword length. prefixcode also finds the optimal code for
    objectives that penalise long codewords (Campbell, Nath, minimax redundancy), and optimal
    length-limited, n-ary and alphabetic codes. Each command has its own --help.

    \b
      prefixcode build --weights 8,4,3,2,2 --objective minimax
      prefixcode compress data.bin
    """
