"""Training a coder, and measuring its compression on held-out messages."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from ..objective import Objective
from ..weights.sources import How
from .coder import MessageCoder
from .compact import tables_of
from .holdout import Split, split
from .phrases import phrases_of
from .training import train_sources

# Trials learn from at most this much, or this many times the tables' size. More gains little.
_TRIAL_BYTES, _BYTES_PER_TABLE_BYTE = 2**20, 256


@dataclass(frozen=True)
class Spread:
    """The distribution of message sizes in bytes. Each percentile is a real message's size."""

    mean: float
    least: int
    median: int
    p90: int
    p99: int
    most: int
    fits: float | None  # the share that is no larger than the packet


@dataclass(frozen=True)
class Outcome:
    """A coder's results on some messages. The compression ratio is coded size / original size."""

    messages: int
    original: Spread
    coded: Spread
    ratio: float
    grown: int  # how many came out larger
    worst_original: int  # the sizes of the message with the highest ratio
    worst_coded: int


@dataclass(frozen=True)
class Trial:
    """The results on the held-out messages of a coder trained for one table size."""

    table_bytes: int
    tables: int
    held_out: Outcome


@dataclass(frozen=True)
class SourceOutcome:
    """One source's results. With fewer than five distinct messages, none are held out."""

    name: str
    messages: int
    held_out: Outcome | None


@dataclass(frozen=True)
class TrainingReport:
    """The fields up to `sample` describe the final coder, and the rest describe the trials."""

    objective: Objective
    combine: How
    packet: int | None
    table_bytes: int
    tables: int
    phrases: int
    fingerprint: int
    worst_bits_per_byte: int  # an upper bound, as any message can be encoded byte by byte
    distinct: int
    sample: Outcome
    trial_messages: int
    is_trial_thinned: bool
    held_out: Outcome | None
    sources: list[SourceOutcome]
    trials: list[Trial]


@dataclass(frozen=True, kw_only=True)
class TrainingPlan:
    """What to train, and what to measure."""

    combine: How
    objective: Objective
    table_bytes: int
    max_length: int | None
    other_sizes: Iterable[int]  # more values of `table_bytes` to run trials for
    packet: int | None  # a size in bytes, to report the share of messages that fit in it


def train_and_try(
    named: Mapping[str, list[bytes]], plan: TrainingPlan, progress: Callable[[str, float], object]
) -> tuple[MessageCoder, TrainingReport]:
    """Train the final coder on all the messages, and trial coders without the held-out ones.

    Args:
        named: Each source's messages, by its name. No message may be empty.
        plan: The settings.
        progress: Called with the label of the current stage, and the overall progress from 0 to 1.
    """
    sources = list(named.values())
    how = plan.combine if len(sources) > 1 else "sum"
    most = max(_TRIAL_BYTES, _BYTES_PER_TABLE_BYTE * plan.table_bytes)
    parts = split(sources, most, is_pooled=how == "sum")
    sizes = sorted({plan.table_bytes, *plan.other_sizes}) if any(parts.held) else []

    def trained(step: int, label: str, samples: list[list[bytes]], size: int) -> MessageCoder:
        def advance(share: float) -> None:
            progress(label, (step + share) / (len(sizes) + 1))

        advance(0)
        samples = [list(chain(*samples))] if how == "sum" else list(filter(None, samples))
        return train_sources(samples, how, plan.objective, size, plan.max_length, advance)

    coder = trained(0, "Training on all the messages", sources, plan.table_bytes)
    tried = {
        size: trained(step, f"Trying {size:,} bytes of tables", parts.training, size)
        for step, size in enumerate(sizes, 1)
    }
    return coder, _report(named, replace(plan, combine=how), parts, coder, tried)


def _report(
    named: Mapping[str, list[bytes]],
    plan: TrainingPlan,
    parts: Split,
    coder: MessageCoder,
    tried: Mapping[int, MessageCoder],
) -> TrainingReport:
    """`tried` has the trial coder for each table size. It is empty if nothing was held out."""
    held, packet = list(dict.fromkeys(chain(*parts.held))), plan.packet
    trials = {
        size: Trial(size, _tables(each), outcome_of(each, held, packet))
        for size, each in tried.items()
    }
    sources = [
        SourceOutcome(
            name, len(own), outcome_of(tried[plan.table_bytes], out, packet) if out else None
        )
        for (name, own), out in zip(named.items(), parts.held, strict=True)
    ]
    phrases, everything = phrases_of(coder.code), list(chain(*named.values()))
    return TrainingReport(
        objective=plan.objective,
        combine=plan.combine,
        packet=packet,
        table_bytes=plan.table_bytes,
        tables=_tables(coder),
        phrases=sum(len(phrase.text) > 1 for phrase in phrases),
        fingerprint=coder.fingerprint,
        worst_bits_per_byte=max(len(codeword) for text, codeword in phrases if len(text) == 1),
        distinct=len(set(everything)),
        sample=outcome_of(coder, everything, packet),
        trial_messages=sum(map(len, parts.training)) if held else 0,
        is_trial_thinned=parts.is_thinned and bool(held),
        held_out=trials[plan.table_bytes].held_out if held else None,
        sources=sources,
        trials=list(trials.values()),
    )


def outcome_of(coder: MessageCoder, messages: Sequence[bytes], packet: int | None) -> Outcome:
    """Measure a coder on some messages, none of which may be empty."""
    before, after = list(map(len, messages)), list(map(len, coder.encode_many(messages)))
    pairs = list(zip(before, after, strict=True))
    worst = max(set(pairs), key=lambda pair: (pair[1] / pair[0], pair))
    grown = sum(coded > original for original, coded in pairs)
    spreads = _spread(before, packet), _spread(after, packet)
    return Outcome(len(messages), *spreads, sum(after) / sum(before), grown, *worst)


def _spread(sizes: list[int], packet: int | None) -> Spread:
    marks = np.percentile(sizes, [0, 50, 90, 99, 100], method="inverted_cdf")
    least, median, p90, p99, most = map(int, marks)
    fits = None if packet is None else sum(size <= packet for size in sizes) / len(sizes)
    return Spread(sum(sizes) / len(sizes), least, median, p90, p99, most, fits)


def _tables(coder: MessageCoder) -> int:
    return tables_of(phrases_of(coder.code)).size
