"""From a user's file of any format to its messages. `train` and `encode` both read it here."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count, islice
from typing import TypeAlias

from ..errors import OptionNeededError, PrefixCodeError
from ..support.files import Source, collector_paused, name_of, naming, read_pieces
from ..support.notes import Note
from . import looks
from .columns import column_messages
from .formats import LINES, Options, choose_format, is_binary_format
from .input import Input
from .lines import RAW, from_line, split_lines
from .message import LayoutQuestion, Message, is_utf8, note_skipped
from .records import json_messages
from .texts import catalogue_messages

# Called when the input may not be plain text. It can raise the question, or return to accept text.
OnDoubt: TypeAlias = Callable[[OptionNeededError], None]


def read_messages(source: Source, options: Options) -> list[bytes]:
    """Read all the non-empty messages. Raise if there are none, or if the format is in doubt."""
    notes = options.hints.notes
    messages, empty = [], defaultdict(list)
    with naming(source), collector_paused():
        for message in each_message(Input(read_pieces(source), name_of(source)), options, _ask):
            if message.data:
                messages.append(message.data)
            else:
                empty[message.why_empty].append(message.place)
        for what, places in empty.items():
            note_skipped(notes.append, what, places)
        if not messages:
            raise PrefixCodeError("; ".join(["there are no messages", *notes]))
    return messages


def each_message(file: Input, options: Options, on_doubt: OnDoubt) -> Iterator[Message]:
    """Yield every message, including empty ones. A stream's lines are yielded as they arrive."""
    format = choose_format(file, options)
    if options.fallback and format != "gettext":
        raise PrefixCodeError(
            f"only a gettext catalogue has originals, and this file is read as {format}; "
            "leave out --fallback"
        )
    if format in LINES:
        return _line_messages(file, format, options, on_doubt)
    _check_options(options, format)
    may_be_lines = not (options.kind or options.pick_a_part or is_binary_format(file))
    try:
        values = _values(file, format, options)
    except PrefixCodeError as error:
        if not may_be_lines:
            raise
        _offer_whole_lines(error, format, options, on_doubt)
        return _lines(file, options)
    if options.kind in LINES:
        return _decoded(values, options.kind)
    if options.kind is None and format in ("table", "json"):
        return _questioned_values(values, file, format, on_doubt)
    return values


def _ask(question: OptionNeededError) -> None:
    raise question


def _check_options(options: Options, format: str) -> None:
    if options.are_for_table and format != "table":
        raise PrefixCodeError(f"the options for tables cannot be used with {format}")
    if options.hints.encoding == RAW and format != "json":
        problem = f"the encoding {RAW} is for plain lines, not for {format}"
        raise PrefixCodeError(f"{problem}; leave out --encoding")


def _values(file: Input, format: str, options: Options) -> Iterator[Message]:
    """The cells, fields or texts. A file is validated in full, and a stream to its first value."""
    hints, column = options.hints, options.column
    values: Iterable[Message]
    if format == "table":
        values = column_messages(file.whole(), hints, column, file.suffix == ".tsv")
    elif format == "json":
        values = json_messages(file, hints, column)
    else:
        values = catalogue_messages(file.whole(), format, hints, column, options.fallback)
    values = iter(values)
    return chain(list(islice(values, 1 if file.is_stream else None)), values)


def _offer_whole_lines(
    error: PrefixCodeError, format: str, options: Options, on_doubt: OnDoubt
) -> None:
    """Handle a failure of a format that only the suffix chose. Return to fall back to lines."""
    if isinstance(error, LayoutQuestion):
        options.hints.notes.clear()
        on_doubt(OptionNeededError(*error.args, "messages=text"))
    elif isinstance(error, OptionNeededError):
        raise error
    else:
        raise PrefixCodeError(error.args[0] + _suffix_advice(format)) from None


def _suffix_advice(format: str) -> str:
    return f" (read as {format} because of the suffix; --messages text reads plain lines)"


def _questioned_values(
    values: Iterator[Message], file: Input, format: str, on_doubt: OnDoubt
) -> Iterator[Message]:
    def check(sample: list[bytes]) -> None:
        if question := looks.values_question(sample, format):
            (on_doubt if file.is_stream else _ask)(question)

    watched = _watched(values, check)
    return watched if file.is_stream else iter(list(watched))


def _line_messages(
    file: Input, spelling: str, options: Options, on_doubt: OnDoubt
) -> Iterator[Message]:
    note = options.hints.notes.append

    def check(sample: list[bytes]) -> None:
        if question := looks.lines_question(sample):
            on_doubt(question)
        elif remark := looks.lines_remark(sample):
            note(remark)

    if not (options.kind or options.hints.encoding) and (doubt := looks.binary_question(file.head)):
        on_doubt(doubt)
    if spelling != "text":
        if not options.kind:
            note(
                f"read as {spelling} because of the suffix; "
                f"to get the same format from decode, use --messages {spelling}"
            )
        advice = "" if options.kind else _suffix_advice(spelling)
        return _decoded(_lines(file, options, may_guess=True), spelling, advice)
    lines = _lines(file, options)
    if not options.hints.encoding:
        lines = _noting_other_bytes(lines, note)
    return lines if options.kind else _watched(lines, check)


def _lines(file: Input, options: Options, may_guess: bool = False) -> Iterator[Message]:
    """The lines as messages. A text stream's first line is too little to guess an encoding."""
    hints, may_guess = options.hints, may_guess or not file.is_stream
    lines = split_lines(file.pieces(), hints.encoding, hints.notes.append, may_guess)
    return map(Message, count(1), lines)


def _decoded(messages: Iterator[Message], spelling: str, advice: str = "") -> Iterator[Message]:
    for message in messages:
        try:
            message.data = from_line(message.data, spelling)
        except PrefixCodeError as error:
            raise PrefixCodeError(f"{message.place}: {error}{advice}") from None
        yield message


def _noting_other_bytes(lines: Iterator[Message], note: Note) -> Iterator[Message]:
    for line in lines:
        yield line
        if not (line.data.isascii() or is_utf8(line.data)):
            note(f"{line.place} is not UTF-8; kept its bytes unchanged (--encoding converts them)")
            break
    yield from lines


def _watched(
    messages: Iterator[Message], check: Callable[[list[bytes]], None]
) -> Iterator[Message]:
    """Pass the messages on without delay, and call `check` on the first ones afterwards."""
    sample = []
    for message in islice(messages, looks.SAMPLE_SIZE):
        sample.append(message.data)
        yield message
    check(list(filter(None, sample)))
    yield from messages
