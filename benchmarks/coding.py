"""The speed of the coders, and the size of what they write."""

import zlib
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import zstandard
from bitarray import bitarray, decodetree
from timing import fastest, show

import prefixcode as pc


def stand_ins() -> dict[str, bytes]:
    """For want of a corpus: bytes with the letter frequencies of English, and very skewed ones."""
    rng = np.random.default_rng(0)
    counts = np.array(
        list(pc.read_weights(Path(__file__).parents[1] / "examples/letters.csv").values())
    )
    letters = rng.choice(len(counts), 2**18, p=counts / counts.sum())
    return {
        "(letters)": letters.astype(np.uint8).tobytes(),
        "(geometric)": rng.geometric(0.35, 2**18).astype(np.uint8).tobytes(),
    }


def shuffled(data: bytes, size: int) -> bytes:
    """At least `size` bytes with the same statistics, and no matches to find."""
    repeated = np.tile(np.frombuffer(data, np.uint8), size // len(data) + 1)
    return np.random.default_rng(0).permutation(repeated).tobytes()


def huffman_only_gzip(data: bytes) -> bytes:
    compressor = zlib.compressobj(9, zlib.DEFLATED, 31, 8, zlib.Z_HUFFMAN_ONLY)
    return compressor.compress(data) + compressor.flush()


def against_zstd(name: str, data: bytes) -> None:
    parameters = zstandard.ZstdCompressionParameters(
        strategy=zstandard.STRATEGY_FAST, min_match=7, hash_log=6, window_log=17, write_checksum=1
    )
    zstd = zstandard.ZstdCompressor(compression_params=parameters)
    packers: list[Any] = [partial(pc.compress, threads=1), zstd.compress, huffman_only_gzip]
    unpackers: list[Any] = [
        partial(pc.decompress, threads=1),
        zstandard.ZstdDecompressor().decompress,
        partial(zlib.decompress, wbits=31),
    ]
    unpacking = [
        partial(unpack, pack(data)) for pack, unpack in zip(packers, unpackers, strict=True)
    ]
    assert all(work() == data for work in unpacking)
    for verb, works in (
        ("compress", [partial(pack, data) for pack in packers]),
        ("decompress", unpacking),
    ):
        ours, theirs, gzip = (len(data) / 1e6 / time for time in fastest(*works, rounds=11))
        show(
            f"{name} {verb}",
            ours / theirs,
            least=1,
            note=f"{ours:.0f} MB/s; zstd {theirs:.0f}, zlib {gzip:.0f}",
        )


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


def checksums(data: bytes, threads: int) -> None:
    """Work that parts perfectly, to show what a second core is worth on this machine."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(zlib.crc32, np.split(np.frombuffer(data, np.uint8), 2)))


def run(corpus: Path | None) -> None:
    files = {p.name: p.read_bytes() for p in sorted(corpus.iterdir())} if corpus else stand_ins()
    print("Size of each file as it is, over that of gzip with Z_HUFFMAN_ONLY")
    for name, data in files.items():
        size = len(pc.compress(data))
        show(
            name,
            size / len(huffman_only_gzip(data)),
            most=1.01,
            note=f"{size:,} of {len(data):,} bytes",
        )
    inputs = {
        n: shuffled(d, 2**23) for n, d in files.items() if len(pc.compress(d)) < 0.95 * len(d)
    }
    print("8 MB shuffled, one thread: times as fast as zstd's Huffman stage")
    for name, data in inputs.items():
        against_zstd(name, data)
    print("Code.encode and Code.decode: times as fast as bitarray")
    for name, data in inputs.items():
        against_bitarray(name, data, (25, 10))
    ranks = np.arange(50_000)
    message = np.repeat(ranks.astype(np.uint16), 400_000 // (ranks + 1))
    against_bitarray("50,000 Zipf uint16", np.random.default_rng(0).permutation(message), (15, 8))

    print("256 MB: two threads, times as fast as one")
    data = next(iter(inputs.values()))[: 2**23] * 32
    steps: list[tuple[Any, bytes]] = [(pc.compress, data), (pc.decompress, pc.compress(data))]
    for work, argument in steps:
        works = [partial(work, argument, threads=threads) for threads in (1, 2)]
        one, two, alone, paired = fastest(
            *works, *(partial(checksums, data, n) for n in (1, 2)), rounds=15
        )
        note = f"{len(data) / 1e6 / two:.0f} MB/s; zlib.crc32 gains {alone / paired:.2f}"
        show(work.__name__, one / two, least=1.6, note=note)
