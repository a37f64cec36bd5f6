"""The speed of `Code.encode` and `Code.decode`."""

from pathlib import Path
from typing import Any

import numpy as np
from bitarray import bitarray, decodetree
from data_sets import corpus_files, repeated
from timing import fastest, show

import prefixcode as pc


def against_bitarray(name: str, data: Any, targets: tuple[int, int]) -> None:
    code = pc.build(pc.count(data))
    words = {symbol: bitarray(word) for symbol, word in code.items()}
    tree, bits = decodetree(words), code.encode(data)
    # bitarray is at its quickest on plain Python ints.
    symbols = data if isinstance(data, bytes) else data.tolist()
    pairs = {
        "encode": (lambda: code.encode(data), lambda: bitarray().encode(words, symbols)),
        "decode": (lambda: code.decode(bits), lambda: list(bits.decode(tree))),
    }
    for (verb, works), target in zip(pairs.items(), targets, strict=True):
        ours, theirs = fastest(*works, rounds=5)
        show(
            f"{name} {verb}",
            theirs / ours,
            least=target,
            note=f"{len(data) / 1e6 / ours:.0f} M symbols/s",
        )


def run(corpus: Path | None) -> None:
    print("Code.encode and Code.decode on 8 MB: times as fast as bitarray")
    for name, data in corpus_files(corpus).items():
        against_bitarray(name, repeated(data, 2**23), (25, 10))
    ranks = np.arange(50_000)
    message = np.repeat(ranks.astype(np.uint16), 400_000 // (ranks + 1))
    against_bitarray("50,000 Zipf uint16", np.random.default_rng(0).permutation(message), (15, 8))
