"""prefixcode decode"""

import click

from ...errors import PrefixCodeError
from ...samples.lines import from_line, to_line
from ..line_filter import filter_lines, filter_options, load_coder


@click.command()
@filter_options
def decode(coder_file: str, file: str, base64: bool, plain: str) -> None:
    """Restore the messages that `encode` wrote, one on each line.

    With no FILE, read standard input, and answer each line as it comes. Messages carry no checksum,
    so damage or the wrong CODER may give another message and no error.

    \b
      prefixcode encode coder.json messages.txt | prefixcode decode coder.json
    """
    coder = load_coder(coder_file)

    def convert(line: bytes) -> bytes:
        try:
            packed = from_line(line, "base64" if base64 else "hex")
        except PrefixCodeError as error:
            if base64:
                raise
            raise PrefixCodeError(f"{error}; if it is base64, use --base64") from None
        return to_line(coder.decode(packed), plain)

    filter_lines(file, None, convert)
