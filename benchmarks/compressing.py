"""`compress` and `decompress` beside the best coders of bytes, of weights and of integers."""

import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from data_sets import corpus_files, integer_arrays, repeated, weight_files
from timing import fastest, show

import prefixcode as pc
from prefixcode import _core


class Coder(NamedTuple):
    pack: Callable[[Any], Any]
    unpack: Callable[[Any], Any]


OURS = Coder(partial(pc.compress, threads=1), partial(pc.decompress, threads=1))


# What `compress` made of `weight_files` in container 2.
_FORMER_BYTES = {
    ("distilgpt2", "float32"): 52_449_986,
    ("distilgpt2", "bfloat16"): 20_989_921,
    ("distilgpt2", "float16"): 26_748_705,
    ("all-MiniLM-L6-v2", "float32"): 55_677_200,
    ("whisper-tiny", "float32"): 28_394_193,
}


def openzl(is_pivco: bool) -> Coder:
    import openzl.ext as zl

    compressor, packer, unpacker = zl.Compressor(), zl.CCtx(), zl.DCtx()
    graph = (
        compressor.get_graph("zl.huffman_pivco") if is_pivco else zl.graphs.Huffman()(compressor)
    )
    compressor.select_starting_graph(graph)

    def pack(data: bytes) -> Any:
        packer.ref_compressor(compressor)  # a context forgets these after each use
        packer.set_parameter(zl.CParam.FormatVersion, zl.MAX_FORMAT_VERSION)
        return packer.compress([zl.Input(zl.Type.Serial, data)])

    return Coder(pack, unpacker.decompress)


def zipnn(dtype: str, data: bytes) -> tuple[Coder, bytes]:
    """It spoils its input, so it gets a copy of its own. That is restored outside the timing."""
    from zipnn import ZipNN

    coder = ZipNN(input_format="byte", bytearray_dtype=dtype, threads=1)
    return Coder(coder.compress, coder.decompress), bytes(coder.compress(bytearray(data)))


def race(
    name: str,
    data: Any,
    peers: list[Coder],
    targets: tuple[float, float],
    rounds: int,
) -> list[int]:
    """Ours over the fastest peer, each way. Returns the sizes, ours first."""
    coders, size = [OURS, *peers], memoryview(data).nbytes
    blobs = [coder.pack(data) for coder in coders]
    assert bytes(OURS.unpack(blobs[0])) == bytes(data)
    ways = {
        "in": [partial(coder.pack, data) for coder in coders],
        "out": [partial(coder.unpack, blob) for coder, blob in zip(coders, blobs, strict=True)],
    }
    for (way, works), target in zip(ways.items(), targets, strict=True):
        report(
            f"{name} {way}", size, fastest(*works, rounds=rounds, calls=2**18 // size + 1), target
        )
    return list(map(len, blobs))


def report(name: str, size: int, times: list[float], target: float) -> None:
    ours, *theirs = (size / 1e6 / time for time in times)
    note = f"{ours:.0f} MB/s; peers " + ", ".join(f"{speed:.0f}" for speed in theirs)
    show(name, ours / max(theirs), least=target, note=note)


def plain_bytes(files: dict[str, bytes]) -> None:
    peers = [openzl(False), openzl(True)]
    for size, target in ((2**23, 1.2), (2**16, 1), (2**12, 1)):
        print(f"{size:,} bytes: times as fast as the faster of OpenZL's Huffman and PivCo")
        for name, data in files.items():
            race(name, repeated(data, size), peers, (target, target), 15)


def weights(files: dict[tuple[str, str], bytes]) -> None:
    print("Weights as plain bytes: times as fast as ZipNN, and size over its size")
    for (model, dtype), data in files.items():
        (peer, theirs), ours = zipnn(dtype, data), OURS.pack(data)
        assert OURS.unpack(ours) == data
        packing = [
            fastest(partial(OURS.pack, data), partial(peer.pack, bytearray(data)), rounds=1)
            for _ in range(5)
        ]
        unpacking = fastest(partial(OURS.unpack, ours), partial(peer.unpack, theirs), rounds=5)
        name = f"{model} {dtype}"
        report(f"{name} in", len(data), np.min(packing, axis=0).tolist(), 1.3)
        report(f"{name} out", len(data), unpacking, 1.3)
        note = f"{len(ours) / len(data):.4f} of the original; ZipNN {len(theirs) / len(data):.4f}"
        show(f"{name} size", len(ours) / len(theirs), most=1, note=note)
        former = _FORMER_BYTES[model, dtype]
        show(
            "... over container 2's",
            len(ours) / former,
            most=1,
            note=f"{len(ours) - former:+,} bytes",
        )


def integers() -> None:
    import blosc2

    print("Integers in no order: times as fast as Blosc2 (shuffle, zstd), and size over its size")
    for name, array in integer_arrays().items():
        options = {"codec": blosc2.Codec.ZSTD, "clevel": 1, "filters": [blosc2.Filter.SHUFFLE]}
        pack = partial(blosc2.compress2, typesize=array.itemsize, nthreads=1, **options)
        peer = Coder(pack, partial(blosc2.decompress2, nthreads=1))
        ours, theirs = race(name, array, [peer], (1, 0.7), 7)
        show(f"{name} size", ours / theirs, most=1.02)


def sizes(files: dict[str, bytes]) -> None:
    print("Size of each file as it is, over that of gzip with Z_HUFFMAN_ONLY")
    for name, data in files.items():
        gzip, size = (
            zlib.compressobj(9, zlib.DEFLATED, 31, 8, zlib.Z_HUFFMAN_ONLY),
            len(OURS.pack(data)),
        )
        theirs = len(gzip.compress(data) + gzip.flush())
        show(name, size / theirs, most=1.01, note=f"{size:,} of {len(data):,} bytes")


def without_vectors(samples: dict[str, bytes]) -> None:
    print("8 MB with the plain loops: time over that with vectors")

    def plainly(work: Callable[[], object]) -> None:
        _core.force_portable(True)
        work()
        _core.force_portable(False)

    for name, data in samples.items():
        works = {"in": partial(OURS.pack, data), "out": partial(OURS.unpack, OURS.pack(data))}
        for way, work in works.items():
            plain, best = fastest(partial(plainly, work), work)
            show(f"{name}, {way}", plain / best)


def run(corpus: Path | None, words: Path | None) -> None:
    """The table of words, and the Russian one if it lies beside it, count as text too."""
    files, models = corpus_files(corpus), weight_files()
    if words:
        tables = (words, words.with_name("ru_50k.txt"))
        files |= {path.name: path.read_bytes() for path in tables if path.exists()}
    floats = np.frombuffer(models["distilgpt2", "float32"], np.uint32)
    sizes(files)
    plain_bytes(files | {"exponents": (floats >> 23).astype(np.uint8).tobytes()})
    weights(models)
    integers()
    name, text = next(iter(files.items()))
    without_vectors({name: repeated(text, 2**23), "float32": floats[: 2**21].tobytes()})
