"""The report of `train`, for people."""

import math
import textwrap
from collections.abc import Iterator

from ..messages.trial import Outcome, Spread, TrainingReport
from ..support.text import printable, shortened
from .output import Output

_FEW = 100  # messages kept out, below which the figures are rough
_NAME_WIDTH = 28


def training_text(report: TrainingReport, output: Output) -> str:
    """Paragraphs and tables, 80 columns wide."""
    return "\n".join([*_trials(report, output), *_final(report)])


def _trials(report: TrainingReport, output: Output) -> Iterator[str]:
    def table(header: list[str], rows: list[list[str]], left: tuple[int, ...] = (0,)) -> str:
        header += [] if report.packet is None else [f"fit {report.packet:,}"]
        return "".join(output.table(header, list(map(list, zip(*rows, strict=False))), left))

    def brief(outcome: Outcome | None) -> list[str]:
        if outcome is None:
            return ["-"] * (3 + (report.packet is not None))
        coded = outcome.coded
        return [f"{coded.mean:,.1f}", f"{outcome.ratio:.1%}", f"{coded.most:,}", *_fits(coded)]

    total = f"{_some(report.sample.messages, 'message')}, {report.distinct:,} distinct."
    if (held := report.held_out) is None:
        yield _paragraph(
            f"{total} That is too few to hold any out of training, so this report does not show "
            "how well new messages will compress."
        )
        return
    yield _paragraph(
        f"{total} A trial held out {held.messages:,} of the distinct ones, with all their copies, "
        f"and trained on {'a sample of ' * report.is_trial_thinned}"
        f"{_some(report.trial_messages, 'other')}.",
        "With so few, the figures are rough." * (held.messages < _FEW),
    )
    rows = [["original", *_spread(held.original)], ["encoded", *_spread(held.coded)]]
    yield table(["held-out bytes", "mean", "min", "median", "90%", "99%", "max"], rows)
    yield _paragraph(
        f"They compress to {held.ratio:.1%} of their size, a compression ratio of "
        f"{1 / held.ratio:.2f}." if held.ratio < 1 else
        f"They do not compress: they take {held.ratio:.1%} of their size.",
        f"{held.grown or 'None'} grew; the worst went from {held.worst_original:,} to "
        f"{_some(held.worst_coded, 'byte')}.",
    )  # fmt: skip
    if len(report.sources) > 1:
        names = _short_names([source.name for source in report.sources])
        rows = [
            [name, f"{s.held_out.messages if s.held_out else 0:,}", *brief(s.held_out)]
            for name, s in zip(names, report.sources, strict=True)
        ]
        yield table(["file", "held out", "mean", "of original", "max"], rows)
    if len(report.trials) > 1:
        rows = [
            [
                f"{'* ' * (trial.table_bytes == report.table_bytes)}{trial.table_bytes:,}",
                f"{trial.tables:,}",
                *brief(trial.held_out),
            ]
            for trial in report.trials
        ]
        yield table(["--table-bytes", "used", "mean", "of original", "max"], rows, ())


def _final(report: TrainingReport) -> Iterator[str]:
    bits, sample, packet = report.worst_bits_per_byte, report.sample, report.packet
    combined = f", combined by {report.combine}" * (report.combine != "sum")
    fitting = "" if packet is None else f", and {_fits(sample.coded)[0]} fit"
    always = "" if packet is None else f", so any of up to {_some(8 * packet // bits, 'byte')} fits"
    facts = {
        "tables": f"{report.tables:,} of {report.table_bytes:,} bytes, with "
        f"{_some(report.phrases, 'phrase')}",
        "training set": f"mean {sample.coded.mean:,.1f} bytes, {sample.ratio:.1%} of the original"
        f"{fitting}",
        "worst case": f"any message takes at most {bits / 8:g} times its size, rounded up{always}",
        "fingerprint": f"{report.fingerprint:#010x}",
    }
    yield f"The final coder is trained on all the messages{combined}.\n" + "".join(
        textwrap.fill(text, 80, initial_indent=f"  {name:14}", subsequent_indent=" " * 16) + "\n"
        for name, text in facts.items()
    )
    yield "Messages have no checksum: a corrupted one may decode to a different message.\n"


def _spread(spread: Spread) -> list[str]:
    marks = (spread.least, spread.median, spread.p90, spread.p99, spread.most)
    return [f"{spread.mean:,.1f}", *(f"{mark:,}" for mark in marks), *_fits(spread)]


def _fits(spread: Spread) -> list[str]:
    """Rounded down, so that 100% means all."""
    return [] if spread.fits is None else [f"{math.floor(1000 * spread.fits + 1e-9) / 10}%"]


def _short_names(names: list[str]) -> list[str]:
    """Long paths lose the folders that they share, and then their ends."""
    while max(map(len, names)) > _NAME_WIDTH and len({n.partition("/")[:2] for n in names}) == 1:
        names = [name.partition("/")[2] for name in names]
    return [shortened(printable(name), _NAME_WIDTH) for name in names]


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _paragraph(*sentences: str) -> str:
    return textwrap.fill(" ".join(sentences), 80) + "\n"
