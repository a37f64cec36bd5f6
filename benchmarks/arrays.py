"""Arrays beside pcodec, Blosc2 and zstd, on one thread."""

from functools import partial
from statistics import geometric_mean

import charts
import numpy as np
from data_sets import integer_arrays
from pcodec import ChunkConfig, standalone
from race import OURS, Coder, blosc2, race, show_size, show_speeds, zstd
from scientific import scientific_arrays, sparse_and_quantised
from timing import show

import prefixcode as pc

PCODEC = Coder(
    partial(standalone.simple_compress, config=ChunkConfig()),
    standalone.simple_decompress,
    prepare=np.ravel,
)


def scientific() -> None:
    print("Scientific arrays: size over that of pcodec, and times as fast")
    races = {}
    for name, array in scientific_arrays().items():
        peers = {"pcodec": PCODEC, "Blosc2": blosc2(array.itemsize), "zstd -3": zstd(3)}
        races[name] = race(array, peers, 50)
        ours, theirs = races[name][OURS], races[name]["pcodec"]
        show_size(f"{name}, {array.dtype}", ours, theirs, 1.03)
        show_speeds(name, ours, [theirs], (3, 1))
    sizes = [results["pcodec"].ratio / results[OURS].ratio for results in races.values()]
    show("size, geometric mean", geometric_mean(sizes), most=0.96)
    charts.ratio_against_throughput("arrays", "Scientific arrays", races)


def sparse() -> None:
    print("Sparse and quantised arrays: size over that of zstd -3")
    for name, array in sparse_and_quantised().items():
        blob = pc.compress(array)
        assert pc.decompress(blob).tobytes() == array.tobytes()
        share = len(blob) / len(zstd(3).compress(array.tobytes()))
        show(name, share, most=0.9, note=f"compression ratio {array.nbytes / len(blob):.1f}")


def integers() -> None:
    print("Integers in no order: times as fast as Blosc2, and size over its size")
    for name, array in integer_arrays().items():
        ours, theirs = race(array, {"Blosc2": blosc2(array.itemsize)}, 7).values()
        show_speeds(name, ours, [theirs], (1, 0.7))
        show_size(name, ours, theirs, 1.02)


def run() -> None:
    scientific()
    sparse()
    integers()
