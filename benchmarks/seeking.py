"""Seeking in a compressed file, and what a second thread gains."""

import random
import statistics
import tempfile
import time
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from timing import fastest, show

import prefixcode as pc
from prefixcode.container.blocks import BLOCK_SYMBOLS

READ_BYTES, SEEKS = 1024, 200


def skewed(size: int) -> bytes:
    """Bytes of about 4.7 bits each, as in text. `size` is a number of whole blocks."""
    block = np.random.default_rng(0).geometric(0.1, BLOCK_SYMBOLS).astype(np.uint8)
    return block.tobytes() * (size // BLOCK_SYMBOLS)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def read_at(file: IO[bytes], place: int) -> None:
    file.seek(place)
    assert len(file.read(READ_BYTES)) == READ_BYTES


def seeks(name: str, path: Path, size: int) -> None:
    """Medians. Each seek takes turns with the decoding of a block that is in memory already."""
    decode = partial(pc.decompress, pc.compress(skewed(BLOCK_SYMBOLS)), threads=1)
    places = sorted(random.Random(0).sample(range(size - READ_BYTES), SEEKS))

    def report(way: str, pairs: list[tuple[float, float]]) -> None:
        seek, block = map(statistics.median, zip(*pairs, strict=True))
        note = f"{seek * 1e3:.2f} ms; a block takes {block * 1e3:.2f} ms"
        show(f"{name}, {way}", seek / block, most=1.5, note=note)

    def first_seek(place: int, threads: int) -> tuple[float, float]:
        with pc.open(path, threads=threads) as file:
            return seconds(partial(read_at, file, place)), seconds(decode)

    for place in places:  # so that no disk is measured
        first_seek(place, 1)
    for threads in (1, 8):
        report(f"first, T{threads}", [first_seek(place, threads) for place in places])
        for way, order in (("forwards", places), ("backwards", places[::-1])):
            with pc.open(path, threads=threads) as file:
                pairs = [(seconds(partial(read_at, file, at)), seconds(decode)) for at in order]
            report(f"{way}, T{threads}", pairs)


def seeking() -> None:
    print("A seek and a 1 KB read, from the page cache: time over that of decoding one block")
    block = skewed(BLOCK_SYMBOLS)
    for name, streams in (("5 GB", [2400]), ("3 appends", [300, 1, 300])):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "data.pfx")
            with path.open("wb") as packed:
                for blocks in streams:
                    with pc.open(packed, "wb") as file:
                        file.writelines([block] * blocks)
            seeks(name, path, sum(streams) * BLOCK_SYMBOLS)


def checksums(data: Any, threads: int) -> None:
    """Work that splits perfectly, to show what a second core is worth on this machine."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(zlib.crc32, np.split(np.frombuffer(data, np.uint8), 2)))


def gains(name: str, data: Any, rounds: int) -> None:
    steps: list[tuple[Any, Any]] = [(pc.compress, data), (pc.decompress, pc.compress(data))]
    for work, argument in steps:
        one, two, alone, paired = fastest(
            *(partial(work, argument, threads=threads) for threads in (1, 2)),
            *(partial(checksums, data, threads) for threads in (1, 2)),
            rounds=rounds,
        )
        speed = memoryview(data).nbytes / 1e6 / two
        note = f"gains {one / two:.2f}, to {speed:.0f} MB/s; zlib.crc32 gains {alone / paired:.2f}"
        show(f"{name}, {work.__name__}", one / two / (alone / paired), least=0.85, note=note)


def two_threads() -> None:
    print("Two threads: the gain over one, as a share of what zlib.crc32 gains")
    for megabytes, rounds in ((8, 60), (256, 9)):
        gains(f"{megabytes} MB bytes", skewed(megabytes * 2**20), rounds)
        floats = np.random.default_rng(0).standard_normal(megabytes * 2**18, np.float32)
        gains(f"{megabytes} MB floats", floats, rounds)


def run() -> None:
    seeking()
    two_threads()
