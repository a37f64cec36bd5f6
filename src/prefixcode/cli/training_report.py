"""The report of `train`, as text."""

import math
import textwrap
from collections.abc import Iterator

from ..messages.trial import Outcome, Spread, TrainingReport
from ..support.text import printable, shortened
from .output import Output

_FEW = 100  # with fewer held-out messages, the figures are rough
_NAME_WIDTH = 28


def training_text(report: TrainingReport, output: Output) -> str:
    """Paragraphs and tables, 80 columns wide."""
    return "\n".join([*_held_out_results(report, output), *_final_coder(report)])


def _held_out_results(report: TrainingReport, output: Output) -> Iterator[str]:
    def table(header: list[str], rows: list[list[str]], left: tuple[int, ...] = (0,)) -> str:
        header += [] if report.packet is None else [f"fit {report.packet:,}"]
        return "".join(output.table(header, list(map(list, zip(*rows, strict=False))), left))

    yield _introduction(report)
    if (held := report.held_out) is None:
        return
    rows = [["original", *_spread(held.original)], ["encoded", *_spread(held.coded)]]
    yield table(["held-out bytes", "mean", "min", "median", "90%", "99%", "max"], rows)
    yield _verdict(held)
    if len(report.sources) > 1:
        yield table(["file", "held out", "mean", "of original", "max"], _rows_by_file(report))
    if len(report.trials) > 1:
        header = ["--table-bytes", "used", "mean", "of original", "max"]
        yield table(header, _rows_by_table_size(report), left=())


def _introduction(report: TrainingReport) -> str:
    total = f"{_some(report.sample.messages, 'message')}, {report.distinct:,} distinct."
    if (held := report.held_out) is None:
        return _paragraph(
            f"{total} That is too few to hold any out of training, so this report does not show "
            "how well new messages will compress."
        )
    sampled = "a sample of " if report.is_trial_thinned else ""
    return _paragraph(
        f"{total} A trial held out {held.messages:,} of the distinct ones, with all their copies, "
        f"and trained on {sampled}{_some(report.trial_messages, 'other')}.",
        "With so few, the figures are rough." if held.messages < _FEW else "",
    )


def _verdict(held: Outcome) -> str:
    share = f"{held.ratio:.1%} of their size"
    if held.ratio < 1:
        overall = f"They compress to {share}, a compression ratio of {1 / held.ratio:.2f}."
    else:
        overall = f"They do not compress: they take {share}."
    return _paragraph(
        overall,
        f"{held.grown or 'None'} grew; the worst case went from {held.worst_original:,} to "
        f"{_some(held.worst_coded, 'byte')}.",
    )


def _rows_by_file(report: TrainingReport) -> list[list[str]]:
    names = _short_names([source.name for source in report.sources])
    outcomes = [source.held_out for source in report.sources]
    return [
        [name, f"{held.messages if held else 0:,}", *_summary(held, report.packet)]
        for name, held in zip(names, outcomes, strict=True)
    ]


def _rows_by_table_size(report: TrainingReport) -> list[list[str]]:
    """The size of the saved coder has a star."""
    return [
        [
            f"{'* ' if trial.table_bytes == report.table_bytes else ''}{trial.table_bytes:,}",
            f"{trial.tables:,}",
            *_summary(trial.held_out, report.packet),
        ]
        for trial in report.trials
    ]


def _final_coder(report: TrainingReport) -> Iterator[str]:
    bits, sample = report.worst_bits_per_byte, report.sample
    tables = f"{report.tables:,} of {report.table_bytes:,} bytes"
    on_sample = f"mean {sample.coded.mean:,.1f} bytes, {sample.ratio:.1%} of the original"
    worst = f"any message takes at most {bits / 8:g} times its size, rounded up"
    if report.packet is not None:
        on_sample += f", and {_fits(sample.coded)[0]} fit"
        worst += f", so any of up to {_some(8 * report.packet // bits, 'byte')} fits"
    facts = {
        "tables": f"{tables}, with {_some(report.phrases, 'phrase')}",
        "training set": on_sample,
        "worst case": worst,
        "fingerprint": f"{report.fingerprint:#010x}",
    }
    combined = "" if report.combine == "sum" else f", combined by {report.combine}"
    yield f"The final coder is trained on all the messages{combined}.\n" + "".join(
        textwrap.fill(text, 80, initial_indent=f"  {name:14}", subsequent_indent=" " * 16) + "\n"
        for name, text in facts.items()
    )
    yield "Messages have no checksum: a corrupted one may decode to a different message.\n"


def _summary(outcome: Outcome | None, packet: int | None) -> list[str]:
    """The cells under mean, of original, max and, with a packet size, fit."""
    if outcome is None:
        return ["-"] * (3 if packet is None else 4)
    coded = outcome.coded
    return [f"{coded.mean:,.1f}", f"{outcome.ratio:.1%}", f"{coded.most:,}", *_fits(coded)]


def _spread(spread: Spread) -> list[str]:
    marks = (spread.least, spread.median, spread.p90, spread.p99, spread.most)
    return [f"{spread.mean:,.1f}", *(f"{mark:,}" for mark in marks), *_fits(spread)]


def _fits(spread: Spread) -> list[str]:
    """The share that fits in a packet, if there is one. It is rounded down, so 100% means all."""
    return [] if spread.fits is None else [f"{math.floor(1000 * spread.fits + 1e-9) / 10}%"]


def _short_names(names: list[str]) -> list[str]:
    """Shorten long paths: drop the directories that they share, then truncate."""
    while max(map(len, names)) > _NAME_WIDTH and len({n.partition("/")[:2] for n in names}) == 1:
        names = [name.partition("/")[2] for name in names]
    return [shortened(printable(name), _NAME_WIDTH) for name in names]


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _paragraph(*sentences: str) -> str:
    return textwrap.fill(" ".join(sentences), 80) + "\n"
