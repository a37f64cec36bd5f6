"""prefixcode train"""

import sys
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

import click

from ...export.codebook import coder_pieces
from ...messages.phrases import MAX_WORD_BITS
from ...messages.training import LEAST_TABLE_BYTES, MOST_TABLE_BYTES
from ...objective import Objective
from ...samples.formats import Options
from ...support.destinations import whole_file
from ...weights.sources import How
from ..decorators import bundled
from ..inputs import files_argument, opened, refuse_input, refuse_repeats, split_list
from ..message_options import message_options
from ..objectives import objective_option
from ..option_groups import GroupedCommand
from ..output import FileAndReport, note, report_format_option
from ..progress import stages_bar
from ..suffixes import SOURCE_SUFFIXES, format_of

_TABLE_BYTES = click.IntRange(LEAST_TABLE_BYTES, MOST_TABLE_BYTES)


@dataclass(frozen=True)
class _Training:
    """Which coder to train, and what to report on."""

    objective: Objective
    table_bytes: int
    other_sizes: list[int] | None
    max_length: int | None
    packet: int | None
    combine: How | None

    def sizes_to_compare(self) -> list[int]:
        """--other-sizes, or its default."""
        if self.other_sizes is not None:
            return self.other_sizes
        sizes = (LEAST_TABLE_BYTES, self.table_bytes // 4, self.table_bytes * 4)
        return [min(max(size, LEAST_TABLE_BYTES), MOST_TABLE_BYTES) for size in sizes]


def _sizes(ctx: click.Context, param: click.Parameter, text: str | None) -> list[int] | None:
    if text is None:
        return None
    return [] if text == "none" else [_TABLE_BYTES(item, param, ctx) for item in split_list(text)]


@click.command(cls=GroupedCommand)
@files_argument(required=True)
@click.option(
    "-o",
    "--output",
    "path",
    metavar="CODER",
    help="Save the coder to this JSON file. Without it, only the report is printed.",
)
@click.option("-f", "--force", is_flag=True, help="Overwrite CODER if it exists.")
@click.option(
    "--table-bytes",
    type=_TABLE_BYTES,
    default=4096,
    show_default=True,
    metavar="N",
    help="Maximum size of the exported C decoder's tables, in bytes. Larger tables hold more "
    "phrases.",
)
@click.option(
    "--other-sizes",
    metavar="LIST|none",
    callback=_sizes,
    help="Other values of --table-bytes to compare in the report, such as 512,2048, or none. "
    "[default: the minimum, a quarter of --table-bytes, and four times --table-bytes]",
)
@objective_option
@click.option(
    "--max-length",
    type=click.IntRange(8, MAX_WORD_BITS),
    metavar="N",
    help="Maximum codeword length in bits (a length-limited code). No message then grows to more "
    "than N/8 times its size, rounded up.",
)
@click.option(
    "--packet",
    type=click.IntRange(1),
    metavar="BYTES",
    help="Also report the share of encoded messages that fit in a packet of this size.",
)
@click.option(
    "--combine",
    type=click.Choice(["sum", "equal", "worst"]),
    help="How to weight several FILEs. sum: pool their messages. equal: give each file the same "
    "weight. worst: take each phrase's highest probability. [default: sum]",
)
@report_format_option
@click.option("-q", "--quiet", is_flag=True, help="Hide the progress bar.")
@message_options
@bundled("training", _Training)
@bundled("outputs", FileAndReport)
def train(
    files: tuple[str, ...],
    reading: Options,
    training: _Training,
    outputs: FileAndReport,
    quiet: bool,
) -> None:
    """Train a coder for short messages, and report how it does.

    A coder is a fixed dictionary of phrases with a prefix code for them. It compresses each message
    on its own, with no header. Use it with `encode` and `decode`, or `export` it as C or
    JavaScript.

    FILE holds sample messages: one per line, or as JSON Lines, a table, or a translation catalogue
    (gettext, JSON, YAML, Java properties, Apple strings or Android resources). The reported sizes
    and compression ratio are measured on held-out messages, a fifth of the sample. The saved coder
    is trained on all the messages.

    Unless --combine is equal or worst, the saved coder is the one that prefixcode.train() returns.
    A small sample may not fill --table-bytes.

    \b
      prefixcode train messages.txt --packet 24 -o coder.json
      prefixcode train log.csv --column text --table-bytes 1024
      prefixcode train de.po ru.po --combine equal -o coder.json
    """
    from ...messages.trial import TrainingPlan, train_and_try
    from ..training_report import training_text

    _check_coder_path(outputs.path)
    refuse_repeats(files)
    with ExitStack() as held:
        if outputs.path is not None:  # opened first, so that a bad path fails before the training
            refuse_input(outputs.path, files, "the coder would replace the messages")
            file = held.enter_context(whole_file(outputs.path, overwrite=outputs.force))
        sources = {name: _read(name, reading, is_one_of_many=len(files) > 1) for name in files}
        if len(files) > 1 and training.combine is None:
            note("pooled the messages of the files; see --combine for alternatives")
        plan = TrainingPlan(
            combine=training.combine or "sum",
            objective=training.objective,
            table_bytes=training.table_bytes,
            max_length=training.max_length,
            other_sizes=training.sizes_to_compare(),
            packet=training.packet,
        )
        with stages_bar(not quiet) as advance:
            coder, report = train_and_try(sources, plan, advance)
        if outputs.path is not None:
            file.write("".join(coder_pieces(coder)).encode())
    outputs.write_report(report, training_text)
    if outputs.path is None:
        sys.stdout.flush()
        note("the coder was not saved; -o coder.json saves it")


def _check_coder_path(path: str | None) -> None:
    if path == "-":
        raise click.UsageError("standard output is for the report; give -o a file")
    if Path(path or "").suffix.lower() in SOURCE_SUFFIXES:
        raise click.UsageError(
            "a coder is saved as JSON; prefixcode export turns that into source code"
        )
    format_of(path, ["json"], has_format_option=False)  # refuses the suffix of any other format


def _read(name: str, reading: Options, *, is_one_of_many: bool) -> list[bytes]:
    from ...samples.read import read_messages

    hints = replace(reading.hints, notes=[])
    with opened(name) as file:
        messages = read_messages(file, replace(reading, hints=hints))
    for text in hints.notes:
        note(f"{name}: {text}" if is_one_of_many else text)
    return messages
