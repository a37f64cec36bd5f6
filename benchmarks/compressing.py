"""`compress` and `decompress` on plain bytes, beside other Huffman coders and zstd."""

import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import charts
import numpy as np
from data_sets import corpus_files, repeated, weight_files
from race import OURS, PREFIXCODE, Coder, race, show_size, show_speeds, zstd
from timing import fastest, show

from prefixcode import _core

_GZIP_WINDOW = 31  # zlib's largest window, and a gzip header


def openzl(is_pivco: bool) -> Coder:
    import openzl.ext as zl

    compressor, packer, unpacker = zl.Compressor(), zl.CCtx(), zl.DCtx()
    graph = (
        compressor.get_graph("zl.huffman_pivco") if is_pivco else zl.graphs.Huffman()(compressor)
    )
    compressor.select_starting_graph(graph)

    def compress(data: bytes) -> Any:
        packer.ref_compressor(compressor)  # a context forgets these after each use
        packer.set_parameter(zl.CParam.FormatVersion, zl.MAX_FORMAT_VERSION)
        return packer.compress([zl.Input(zl.Type.Serial, data)])

    return Coder(compress, unpacker.decompress)


def gzip_huffman_only() -> Coder:
    def compress(data: bytes) -> bytes:
        gzip = zlib.compressobj(9, zlib.DEFLATED, _GZIP_WINDOW, 8, zlib.Z_HUFFMAN_ONLY)
        return gzip.compress(data) + gzip.flush()

    return Coder(compress, partial(zlib.decompress, wbits=_GZIP_WINDOW))


def whole_files(files: dict[str, bytes]) -> None:
    """zstd finds repeats, so it gets only these, and not the files that are repeated to size."""
    print("Each file as it is: size over that of gzip with Z_HUFFMAN_ONLY")
    peers = {
        "OpenZL Huffman": openzl(False),
        "OpenZL PivCo": openzl(True),
        "gzip, Huffman only": gzip_huffman_only(),
        "zstd -3": zstd(3),
    }
    races = {name: race(data, peers, 15) for name, data in files.items()}
    for name, results in races.items():
        show_size(name, results[OURS], results["gzip, Huffman only"], 1.01)
        show("... over that of zstd -3", results["zstd -3"].ratio / results[OURS].ratio)
    # A file that nobody can shrink, such as a JPEG, would only chart the speed of copying.
    shrunk = {name: results for name, results in races.items() if results[OURS].ratio > 1.01}
    charts.ratio_against_throughput("files", "Text and other bytes", shrunk)


def fixed_sizes(files: dict[str, bytes]) -> None:
    peers = {"Huffman": openzl(False), "PivCo": openzl(True)}
    for size, target in ((2**23, 1.2), (2**16, 1), (2**12, 1)):
        print(f"{size:,} bytes: times as fast as the faster of OpenZL's Huffman and PivCo")
        for name, data in files.items():
            ours, *theirs = race(repeated(data, size), peers, 15).values()
            show_speeds(name, ours, theirs, (target, target))


def without_vectors(samples: dict[str, bytes]) -> None:
    print("8 MB with the portable loops: time over that with vectors")

    def portably(work: Callable[[], object]) -> None:
        _core.force_portable(True)
        work()
        _core.force_portable(False)

    for name, data in samples.items():
        works = {
            "compress": partial(PREFIXCODE.compress, data),
            "decompress": partial(PREFIXCODE.decompress, PREFIXCODE.compress(data)),
        }
        for verb, work in works.items():
            portable, vector = fastest(partial(portably, work), work)
            show(f"{name} {verb}", portable / vector)


def run(corpus: Path | None, words: Path | None) -> None:
    """The table of words, and the Russian one if it lies beside it, count as text too."""
    files = corpus_files(corpus)
    if words:
        tables = (words, words.with_name("ru_50k.txt"))
        files |= {path.name: path.read_bytes() for path in tables if path.exists()}
    floats = np.frombuffer(weight_files()["distilgpt2", "float32"], np.uint32)
    whole_files(files)
    fixed_sizes(files | {"exponents": (floats >> 23).astype(np.uint8).tobytes()})
    name, text = next(iter(files.items()))
    without_vectors({name: repeated(text, 2**23), "float32": floats[: 2**21].tobytes()})
