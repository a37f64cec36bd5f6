"""prefixcode encode"""

import click

from ...samples.lines import from_line, to_line
from ..line_filter import encoding_option, filter_lines, filter_options, load_coder


@click.command()
@filter_options
@encoding_option
def encode(coder_file: str, file: str, base64: bool, plain: str, encoding: str | None) -> None:
    """Code a message on each line, as a line of hexadecimal.

    CODER comes from `train`, or is a codebook with a word for every byte. With no FILE, read
    standard input, and answer each line as it comes.

    \b
      prefixcode encode coder.json messages.txt
      echo 01ff0a | prefixcode encode coder.json --messages hex --base64
    """
    coder, coded = load_coder(coder_file), "base64" if base64 else "hex"
    filter_lines(
        file,
        encoding,
        lambda line: to_line(coder.encode(from_line(line, plain)), coded),
        may_guess=plain != "text",
    )
