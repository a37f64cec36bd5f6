"""Several compressors on the same data: the size and the throughput of each."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from timing import fastest, show

import prefixcode as pc

OURS = "prefixcode"
_BYTES_PER_TIMING = 2**18  # smaller data is coded several times over, to outlast the clock's tick


class Coder(NamedTuple):
    """A compressor. `prepare` gives it the data in the form that it needs, outside the timing."""

    compress: Callable[[Any], Any]
    decompress: Callable[[Any], Any]
    prepare: Callable[[Any], Any] = lambda data: data


class Result(NamedTuple):
    """The original size over the compressed size, and throughputs in MB/s of the original."""

    ratio: float
    compress: float
    decompress: float

    @classmethod
    def of(cls, size: int, compressed: int, compress_s: float, decompress_s: float) -> "Result":
        return cls(size / compressed, size / 1e6 / compress_s, size / 1e6 / decompress_s)


PREFIXCODE = Coder(partial(pc.compress, threads=1), partial(pc.decompress, threads=1))


def zstd(level: int) -> Coder:
    import zstandard

    return Coder(zstandard.ZstdCompressor(level).compress, zstandard.ZstdDecompressor().decompress)


def blosc2(item_size: int) -> Coder:
    """With the byte shuffle, and zstd at level 1."""
    from blosc2 import Codec, Filter, compress2, decompress2

    options = {"codec": Codec.ZSTD, "clevel": 1, "filters": [Filter.SHUFFLE], "nthreads": 1}
    return Coder(
        partial(compress2, typesize=item_size, **options), partial(decompress2, nthreads=1)
    )


def race(data: Any, peers: dict[str, Coder], rounds: int) -> dict[str, Result]:
    """The result of prefixcode and of each peer, on one thread."""
    coders, size = {OURS: PREFIXCODE} | peers, memoryview(data).nbytes
    calls = _BYTES_PER_TIMING // size + 1
    blobs = {name: bytes(coder.compress(coder.prepare(data))) for name, coder in coders.items()}
    assert bytes(PREFIXCODE.decompress(blobs[OURS])) == bytes(data)

    def compress_once() -> list[float]:
        works = [partial(coder.compress, coder.prepare(data)) for coder in coders.values()]
        return fastest(*works, rounds=1, calls=calls)

    compressing = np.min([compress_once() for _ in range(rounds)], axis=0).tolist()
    works = [partial(coder.decompress, blobs[name]) for name, coder in coders.items()]
    decompressing = fastest(*works, rounds=rounds, calls=calls)
    return {
        name: Result.of(size, len(blobs[name]), *seconds)
        for name, *seconds in zip(coders, compressing, decompressing, strict=True)
    }


def show_speeds(name: str, ours: Result, peers: list[Result], targets: tuple[float, float]) -> None:
    """Our throughput over that of the fastest peer, in each direction."""
    for verb, target in zip(("compress", "decompress"), targets, strict=True):
        speed, theirs = getattr(ours, verb), [getattr(peer, verb) for peer in peers]
        note = f"{speed:.0f} MB/s; peers " + ", ".join(f"{other:.0f}" for other in theirs)
        show(f"{name} {verb}", speed / max(theirs), least=target, note=note)


def show_size(name: str, ours: Result, peer: Result, most: float) -> None:
    """Our compressed size over that of the peer."""
    note = f"compression ratio {ours.ratio:.3f}; peer {peer.ratio:.3f}"
    show(f"{name} size", peer.ratio / ours.ratio, most=most, note=note)
