"""Holding messages out of training, to measure a coder on unseen messages."""

from typing import NamedTuple

from xxhash import xxh3_64_intdigest

ONE_IN = 5


class Split(NamedTuple):
    """For each source, the training messages and the distinct held-out messages."""

    training: list[list[bytes]]
    held: list[list[bytes]]
    is_thinned: bool  # whether the training messages were subsampled, to save time


def split(sources: list[list[bytes]], most_bytes: int, is_pooled: bool) -> Split:
    """Hold out the fifth of each source's distinct messages that has the lowest hashes.

    Every copy of a held-out message is removed from every source, or the results would be too
    optimistic. The rest are subsampled to about `most_bytes`: at one rate if the sources are
    pooled, and otherwise to equal sizes. Nothing depends on the order of the messages.
    """
    ranked = [sorted(sorted(source), key=xxh3_64_intdigest) for source in sources]
    distinct = [list(dict.fromkeys(source)) for source in ranked]
    held = [source[: len(source) // ONE_IN] for source in distinct]
    barred = set[bytes]().union(*held)
    rest = [[message for message in source if message not in barred] for source in ranked]
    sizes = [sum(map(len, source)) for source in rest]
    steps = [(sum(sizes) if is_pooled else size * len(sizes)) // most_bytes + 1 for size in sizes]
    return Split([s[::step] for s, step in zip(rest, steps, strict=True)], held, max(steps) > 1)
