"""prefixcode encode"""

from collections import Counter
from collections.abc import Iterator

import click

from ...errors import OptionNeededError
from ...messages.symbol_lines import LineCoder
from ...samples.formats import Options
from ...samples.lines import to_line
from ...samples.message import EMPTY_LINES, Message
from ...support.notes import Note
from ..failures import message_of
from ..line_filter import answer_each, filter_input, filter_options, load_coder
from ..message_options import message_options
from ..option_groups import GroupedCommand


@click.command(cls=GroupedCommand)
@filter_options
@message_options
def encode(coder_file: str, file: str, base64: bool, reading: Options) -> None:
    """Encode each message of a file as a line of hexadecimal.

    CODER is a coder from `train`, or a codebook from `build`. If a codebook lacks a binary codeword
    for some byte, the output is code digits, such as 0101, instead of hexadecimal.

    FILE is read as `train` reads it, with the same options. With no FILE, read standard input, and
    encode each line as it arrives.

    \b
      prefixcode encode coder.json messages.txt
      prefixcode encode coder.json log.csv --column frame --messages hex
      echo 01ff0a | prefixcode encode coder.json --messages hex --base64
    """
    from ...samples.read import each_message

    coder = load_coder(coder_file, base64)
    spelling = "base64" if base64 else "hex"
    notes = reading.hints.notes

    # If the format is in doubt, `train` fails. This only warns: scripts pipe in arbitrary lines.
    def on_doubt(question: OptionNeededError) -> None:
        if not isinstance(coder, LineCoder):  # `load_coder` has already noted how it reads a line
            notes.append(f"encoded as text, but {message_of(question)}")

    with filter_input(file, notes) as given:
        messages = _noting_gaps(each_message(given, reading, on_doubt), notes.append)
        if isinstance(coder, LineCoder):
            answer_each(messages, coder.encode)
        else:
            answer_each(messages, lambda message: to_line(coder.encode(message), spelling))


def _noting_gaps(messages: Iterator[Message], note: Note) -> Iterator[Message]:
    """Pass the messages on, then note how many were empty because a cell or field was missing."""
    gaps: Counter[str] = Counter()
    for message in messages:
        if not message.data and message.why_empty != EMPTY_LINES:
            gaps[message.why_empty] += 1
        yield message
    for what, count in gaps.items():
        note(f"wrote empty lines for {what}: {count:,}")
