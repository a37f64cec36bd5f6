"""The speed of `code_lengths` and `build_deflate` with bounds for each symbol."""

from collections.abc import Callable
from functools import partial

import numpy as np
from building import KINDS, OBJECTIVES, sample
from timing import fastest, show

import prefixcode as pc

SYMBOLS, LIMIT = 286, 11

Bounds = dict[int, tuple[int | None, int | None]]


def cases(rising: list[int]) -> dict[str, tuple[Bounds, int | None]]:
    """Bounds that bind, and a length limit, for symbols that are listed rarest first."""
    few: Bounds = {rising[0]: (None, 7), rising[-1]: (5, 5)}
    half: Bounds = dict.fromkeys(range(SYMBOLS // 2), (None, 8))
    return {
        "2 bounds": (few, None),
        "2 bounds, limit 15": (few, 15),
        "143 bounds, limit 15": (half, 15),
    }


def run() -> None:
    for kind in KINDS:
        weights = sample(kind, SYMBOLS)
        for name, (bounds, limit) in cases(np.argsort(weights).tolist()).items():
            print(f"{SYMBOLS} {kind} weights, {name}: time over that of a binding limit")
            for objective in OBJECTIVES:
                free = partial(pc.code_lengths, weights, objective)
                limited = partial(free, max_length=min(LIMIT, int(free().max()) - 1))
                bounded = partial(free, max_length=limit, length_bounds=bounds)
                theirs, ours = fastest(limited, bounded, rounds=25, calls=40)
                show(objective, ours / theirs, most=3, note=f"{ours * 1e6:.0f} µs")

    print(f"{SYMBOLS} Zipf weights, where package-merge is not enough: milliseconds")
    weights = np.sort(sample("Zipf", SYMBOLS))[::-1]
    scattered: Bounds = {k: (9 + k % 3, 11 + k % 5) for k in range(15)}
    works: dict[str, Callable[[], object]] = {
        "d < 0, 2 bounds": partial(
            pc.code_lengths, weights, "campbell:-0.5", length_bounds={0: (4, 4), 285: (None, 7)}
        ),
        "complete, 1 bound": partial(pc.build_deflate, weights, length_bounds={0: (15, 15)}),
        "DEFLATE, d < 0, 15 bounds": partial(
            pc.build_deflate, weights, "campbell:-0.5", length_bounds=scattered
        ),
    }
    for name, work in works.items():
        show(name, fastest(work, rounds=3)[0] * 1e3)
