"""prefixcode decode"""

from itertools import count

import click

from ...errors import PrefixCodeError
from ...messages.symbol_lines import LineCoder
from ...samples.lines import SPELLINGS, from_line, split_lines, to_line
from ...samples.message import Message
from ..line_filter import answer_each, filter_input, filter_options, load_coder


@click.command()
@filter_options
@click.option(
    "--messages",
    "spelling",
    type=click.Choice(SPELLINGS),
    default="text",
    help="How to write the decoded messages. text: as they are. json: as JSON strings, which may "
    "contain line breaks. hex, base64: for binary messages. [default: text]",
)
def decode(coder_file: str, file: str, base64: bool, spelling: str) -> None:
    """Decode the output of `encode`, one message per line.

    CODER is the coder or codebook that encoded the messages. With no FILE, read standard input, and
    decode each line as it arrives. Messages have no checksum, so corrupt input or the wrong CODER
    may give a wrong message without an error.

    On a terminal, control characters and invalid UTF-8 are shown as escapes.

    \b
      prefixcode encode coder.json messages.txt | prefixcode decode coder.json
      prefixcode decode coder.json packets.txt --messages hex
    """
    coder = load_coder(coder_file, base64)

    def convert(line: bytes) -> bytes:
        if isinstance(coder, LineCoder):
            return to_line(coder.decode(line), spelling)
        try:
            packed = from_line(line, "base64" if base64 else "hex")
        except PrefixCodeError as error:
            if base64:
                raise
            raise PrefixCodeError(f"{error}; if it is base64, use --base64") from None
        return to_line(coder.decode(packed), spelling)

    notes: list[str] = []
    with filter_input(file, notes) as given:
        lines = split_lines(given.pieces(), None, notes.append)
        answer_each(map(Message, count(1), lines), convert)
