"""The speed of `Code.encode` and `Code.decode`."""

from pathlib import Path
from typing import Any

import charts
import numpy as np
from bitarray import bitarray, decodetree
from data_sets import corpus_files, repeated
from race import OURS, Result, show_speeds
from timing import fastest

import prefixcode as pc


def against_bitarray(name: str, data: Any, targets: tuple[int, int]) -> dict[str, Result]:
    code = pc.build(pc.count(data))
    codewords = {symbol: bitarray(codeword) for symbol, codeword in code.items()}
    tree, bits = decodetree(codewords), code.encode(data)
    # bitarray is at its quickest on plain Python ints.
    symbols = data if isinstance(data, bytes) else data.tolist()
    encoding = fastest(
        lambda: code.encode(data), lambda: bitarray().encode(codewords, symbols), rounds=5
    )
    decoding = fastest(lambda: code.decode(bits), lambda: list(bits.decode(tree)), rounds=5)
    ours, theirs = (
        Result.of(memoryview(data).nbytes, bits.nbytes, *seconds)
        for seconds in zip(encoding, decoding, strict=True)
    )
    show_speeds(name, ours, [theirs], targets)
    return {OURS: ours, "bitarray": theirs}


def run(corpus: Path | None) -> None:
    print("Code.encode and Code.decode on 8 MB: times as fast as bitarray")
    races = {
        name: against_bitarray(name, repeated(data, 2**23), (25, 10))
        for name, data in corpus_files(corpus).items()
    }
    charts.ratio_against_throughput("bits", "Raw bits with a given code", races)
    ranks = np.arange(50_000)
    message = np.repeat(ranks.astype(np.uint16), 400_000 // (ranks + 1))
    against_bitarray("50,000 Zipf uint16", np.random.default_rng(0).permutation(message), (15, 8))
