"""From sample messages to a coder."""

from bisect import bisect_right
from collections.abc import Callable, Iterable

import numpy as np

from .. import _core
from ..code import Code, build
from ..construct.mixture import combine_sources
from ..errors import PrefixCodeError, whole_number
from ..objective import Objective, ObjectiveLike, as_objective
from ..weights.sources import How
from .coder import Message, MessageCoder, as_messages
from .compact import RUN_BYTES, pair_bytes, tables_of
from .phrases import MAX_WORD_BITS, phrases_of
from .sample import Sample
from .vocabulary import UNSEEN, choose_phrases, costs_of, trim

# The minimum fits any code of single bytes: one run of codewords for each length.
LEAST_TABLE_BYTES, MOST_TABLE_BYTES = 256 + RUN_BYTES * MAX_WORD_BITS, 2**16


def train(
    messages: Iterable[Message],
    objective: ObjectiveLike = "huffman",
    *,
    table_bytes: int = 4096,
    max_length: int | None = None,
) -> MessageCoder:
    """Train a `MessageCoder` on sample messages.

    The phrases are chosen by a heuristic. The code is then optimal for how often the sample uses
    each phrase. The same messages, in any order, give the same coder on any machine.

    Args:
        messages: Bytes, or text as UTF-8. A few thousand make a good sample.
        objective: What the code minimises: an `Objective` or its string form.
        table_bytes: The maximum size in bytes of the generated C decoder's tables, from 352 to
            65,536. The minimum gives a code of single bytes, with no phrases.
        max_length: The maximum codeword length, from 8 to 32. Defaults to 32.

    Returns:
        A `MessageCoder`.

    Raises:
        PrefixCodeError: There are no messages, or all of them are empty.

    >>> coder = train([f"sensor {n} reports {n * n} mV" for n in range(500)])
    >>> len(coder.encode("sensor 512 reports 3300 mV")) < 8
    True
    """
    messages = list(messages) if isinstance(messages, set | frozenset) else messages
    return train_sources([as_messages(messages)], "sum", objective, table_bytes, max_length)


def train_sources(
    sources: list[list[bytes]],
    how: How,
    objective: ObjectiveLike,
    table_bytes: int,
    max_length: int | None,
    progress: Callable[[float], object] = float,
) -> MessageCoder:
    """`train` for several samples, combined as by `combine_sources`. `progress` runs up to 1."""
    target = as_objective(objective)
    table_bytes = whole_number(table_bytes, "table_bytes", LEAST_TABLE_BYTES, MOST_TABLE_BYTES)
    limit = MAX_WORD_BITS if max_length is None else max_length
    limit = whole_number(limit, "the length limit", 8, MAX_WORD_BITS)
    samples = list(map(Sample, sources))
    if not (sizes := [len(sample.text) for sample in samples]) or not all(sizes):
        raise PrefixCodeError("there are no messages to train on, or all of them are empty")
    shares = [1.0 if how == "sum" else sum(sizes) / len(sizes) / size for size in sizes]
    room = bisect_right(range(2**16), table_bytes - LEAST_TABLE_BYTES, key=pair_bytes) - 1
    phrases, counts = choose_phrases(samples, shares, min(room, 2**limit - 256), progress)
    known = dict(zip(phrases, counts.tolist(), strict=True))
    while True:
        code = _best_code(samples, how, known, target, limit)
        # The runs of codewords may take more than was set aside for them.
        if (excess := tables_of(phrases_of(code)).size - table_bytes) <= 0:
            return MessageCoder(code)
        trim(known, max(0, len(known) - 256 - excess // 2 - 1))


def _best_code(
    samples: list[Sample], how: How, known: dict[bytes, float], objective: Objective, limit: int
) -> Code:
    """Alternate parsing and building twice, since each depends on the other's result."""
    phrases = sorted(known, key=lambda phrase: (len(phrase) > 1, phrase))
    costs = costs_of(np.array([known[phrase] for phrase in phrases]))
    for _ in range(2):
        parser = _core.Parser(phrases, costs)
        counts = (sample.counts(parser, len(phrases)) for sample in samples)
        weights = combine_sources([round(1 / UNSEEN) * each + 1 for each in counts], how)
        code = build(dict(zip(phrases, weights.values(), strict=True)), objective, max_length=limit)
        costs = code.lengths.tolist()
    return code
