"""Keeping messages out of training, to see how a coder does on those it has never met."""

from typing import NamedTuple

from xxhash import xxh3_64_intdigest

ONE_IN = 5


class Split(NamedTuple):
    """For each source, the messages to learn from and the distinct ones that are kept out."""

    taught: list[list[bytes]]
    held: list[list[bytes]]
    is_thinned: bool  # whether some are in neither, to save time


def split(sources: list[list[bytes]], most_bytes: int, is_pooled: bool) -> Split:
    """Keep out the fifth of each source's distinct messages that has the lowest hashes.

    All the copies of such a message stay out, in every source, or the trial would flatter the
    coder. The rest are thinned to about `most_bytes`: at one rate if the sources are pooled, and
    otherwise to equal parts. Nothing depends on the order of the messages.
    """
    ranked = [sorted(sorted(source), key=xxh3_64_intdigest) for source in sources]
    distinct = [list(dict.fromkeys(source)) for source in ranked]
    held = [source[: len(source) // ONE_IN] for source in distinct]
    barred = set[bytes]().union(*held)
    rest = [[message for message in source if message not in barred] for source in ranked]
    sizes = [sum(map(len, source)) for source in rest]
    steps = [(sum(sizes) if is_pooled else size * len(sizes)) // most_bytes + 1 for size in sizes]
    return Split([s[::step] for s, step in zip(rest, steps, strict=True)], held, max(steps) > 1)
