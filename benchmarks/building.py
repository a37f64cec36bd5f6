"""The speed and memory of `code_lengths`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import charts
import numpy as np
from bitarray.util import huffman_code
from constriction import symbol
from numpy.typing import NDArray
from timing import fastest, peak_megabytes, show

import prefixcode as pc

# Only nath:1.5 needs `pow`: it raises each weight to 2.5.
OBJECTIVES = ["huffman", "campbell:0.5", "nath:2", "nath:1.5", "minimax"]
KINDS = ["log-normal", "Zipf"]


def sample(kind: str, size: int) -> NDArray[Any]:
    """Distinct floats, or the counts of a Zipf law whose rarest symbol occurs 100 times."""
    rng = np.random.default_rng(size)
    if kind == "log-normal":
        return rng.lognormal(0, 2, size)
    return rng.permutation(100 * size // np.arange(1, size + 1))


def builders(weights: NDArray[Any], **options: Any) -> list[partial[Any]]:
    return [partial(pc.code_lengths, weights, objective, **options) for objective in OBJECTIVES]


def unsorted(size: int, target: float, calls: int) -> None:
    print(f"{size:,} unsorted weights: times as fast as constriction")
    for kind in KINDS:
        weights = sample(kind, size)
        peer = partial(symbol.huffman.EncoderHuffmanTree, weights.astype(np.float64))
        theirs, *ours = fastest(peer, *builders(weights), rounds=5, calls=calls)
        for objective, time in zip(OBJECTIVES, ours, strict=True):
            show(f"{kind} {objective}", theirs / time, least=target, note=f"{time * 1e3:.3g} ms")


def by_alphabet_size() -> None:
    print("Unsorted log-normal weights, by their number: times as fast as constriction")
    times = {}
    for size in (16, 256, 4096, 65536, 10**6):
        weights = sample("log-normal", size)
        works: dict[str, Callable[[], object]] = {
            "prefixcode, huffman": partial(pc.code_lengths, weights),
            "constriction": partial(symbol.huffman.EncoderHuffmanTree, weights),
            "bitarray": partial(huffman_code, dict(enumerate(weights.tolist()))),
            "prefixcode, campbell:0.5": partial(pc.code_lengths, weights, "campbell:0.5"),
            "prefixcode, minimax": partial(pc.code_lengths, weights, "minimax"),
        }
        seconds = fastest(*works.values(), rounds=3, calls=2**15 // size + 1)
        times[size] = dict(zip(works, seconds, strict=True))
        ours, theirs, bitarrays, *_ = seconds
        note = f"{ours * 1e3:.3g} ms; bitarray takes {bitarrays / ours:.0f} times as long"
        show(f"{size:,} huffman", theirs / ours, note=note)
    charts.throughput_against_alphabet("building", "Building a code", times)


def presorted() -> None:
    for kind in KINDS:
        small, large = np.sort(sample(kind, 10**6)), np.sort(sample(kind, 10**7))
        print(f"1,000,000 sorted {kind} weights: time over that of np.cumsum")
        for order, weights in (("rising", small), ("falling", small[::-1].copy())):
            theirs, *ours = fastest(partial(np.cumsum, weights), *builders(weights), rounds=15)
            for objective, time, most in zip(OBJECTIVES, ours, (5, 8, 8, 8, 5), strict=True):
                show(f"{order} {objective}", time / theirs, most=most, note=f"{time * 1e3:.3g} ms")
        print(f"10,000,000 sorted {kind} weights: time over that of 1,000,000")
        for objective, few, many in zip(OBJECTIVES, builders(small), builders(large), strict=True):
            short, long = fastest(few, many)
            show(objective, long / short, most=15)


def constrained() -> None:
    print("65,536 weights, a binding limit: time over that of the unconstrained build")
    for kind in KINDS:
        weights = sample(kind, 65536)
        for objective in OBJECTIVES:
            free = partial(pc.code_lengths, weights, objective)
            limit = min(20, int(free().max()) - 1)
            theirs, ours = fastest(free, partial(free, max_length=limit))
            show(f"{kind} {objective}", ours / theirs, most=15, note=f"limit {limit}")
    print("65,536 weights, a convex cost: time over that of a binding limit")
    for kind in KINDS:
        free = partial(pc.code_lengths, sample(kind, 65536))
        bound = partial(free, max_length=min(20, int(free().max()) - 1))
        theirs, ours = fastest(bound, partial(free, cost=lambda length: length**2), rounds=15)
        show(f"{kind} length²", ours / theirs, most=2, note=f"{ours * 1e3:.3g} ms")
    print("1,000,000 weights, a minimum length of 16: time over that of the unconstrained build")
    for kind in KINDS:
        for order, weights in ("", sample(kind, 10**6)), ("sorted ", np.sort(sample(kind, 10**6))):
            for objective, free in zip(OBJECTIVES, builders(weights), strict=True):
                theirs, ours = fastest(free, partial(free, min_length=16))
                show(f"{order}{kind} {objective}", ours / theirs, most=1.5)
    print("Alphabetic codes: time for 1,000,000 weights over that for 100,000")
    shapes: dict[str, Callable[[int], NDArray[Any]]] = {
        "random": lambda size: sample("log-normal", size),
        "equal": np.ones,
        "rising": lambda size: np.sort(sample("log-normal", size)),
        "falling": lambda size: np.sort(sample("log-normal", size))[::-1].copy(),
    }
    for name, shape in shapes.items():
        few, many = (builders(shape(size), alphabetic=True) for size in (10**5, 10**6))
        for objective, small, large in zip(OBJECTIVES, few, many, strict=True):
            short, long = fastest(small, large, rounds=3)
            show(f"{name} {objective}", long / short, most=15, note=f"{long * 1e3:.0f} ms")


def memory() -> None:
    start = "import numpy as np, prefixcode as pc\nrng = np.random.default_rng(0)\n"
    print("10,000,000 sorted weights: bytes a symbol, input and output included")
    idle = peak_megabytes(start)
    for objective in OBJECTIVES:
        work = f"w = rng.lognormal(0, 2, 10**7); w.sort(); pc.code_lengths(w, {objective!r})"
        show(objective, (peak_megabytes(start + work) - idle) / 10, most=64)
    print("1,000,000 weights, limit 24: peak MB of the whole process")
    for objective in OBJECTIVES:
        work = f"pc.code_lengths(rng.lognormal(0, 3, 10**6), {objective!r}, max_length=24)"
        show(objective, peak_megabytes(start + work), most=200)


def run() -> None:
    unsorted(10**6, target=12, calls=1)
    unsorted(256, target=2, calls=500)
    by_alphabet_size()
    presorted()
    constrained()
    memory()
