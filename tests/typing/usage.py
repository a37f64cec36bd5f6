"""What a user's type checker sees. Strict mypy checks this file, and nothing calls it.

Each `type: ignore` marks a mistake that must be caught: mypy reports one that is not needed.
"""

import io
import math
import mmap
import pickle
import zipfile
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from typing import IO, Any, BinaryIO, assert_type

import numpy as np
from bitarray import bitarray

import prefixcode as pc
from prefixcode import plot
from prefixcode.zarr import PrefixCode

WEIGHTS = [8, 4, 3, 2, 2]


def weights_and_lengths(code: pc.Code) -> None:
    pc.build(Counter("text"))
    pc.build({"a": Fraction(1, 3), "b": Decimal(2), "c": 0.5})
    pc.build(np.bincount([1, 2]))
    pc.build(pc.read_weights("letters.csv"))
    pc.build(8)  # type: ignore[arg-type]
    pc.Code.from_lengths(pc.code_lengths(WEIGHTS))
    pc.Code.from_codewords(["0", bitarray("1"), None])
    pc.Code.from_codewords([0, 1])  # type: ignore[list-item]
    for lengths in (code, code.lengths, {"a": 1}, [1.5, 2], pc.ideal_lengths(WEIGHTS)):
        assert_type(pc.redundancy(WEIGHTS, lengths), float)
    pc.redundancy(WEIGHTS, ["0", "1"])  # type: ignore[list-item]
    for judged in (code, code.lengths, {"a": 1}, {"a": "0"}, ["0", "1"]):
        assert_type(pc.analyze(WEIGHTS, judged).gap, float)


def counts() -> None:
    assert_type(pc.count("text"), dict[str, int])
    assert_type(pc.count(b"bytes", alphabet=range(256)), dict[int, int])
    assert_type(pc.count([("a", 1)]), dict[tuple[str, int], int])
    assert_type(pc.count(np.zeros((2, 2), np.uint8)), dict[Any, int])
    pc.count(7)  # type: ignore[call-overload]


def heights() -> None:
    assert_type(pc.tree_height(WEIGHTS).height, int)
    assert_type(pc.tree_height(WEIGHTS, 0.5).height, float)
    assert_type(pc.tree_height({1: 0.5}).height, float)
    assert_type(pc.tree_height(WEIGHTS, Fraction(1, 3)).height, Any)


def coding(code: pc.Code, bits: bitarray, mapped: mmap.mmap) -> None:
    assert_type(code.decode(bits.tobytes(), count=7, into=bytes), bytes)
    assert_type(code.decode(bits, into=str), str)
    assert_type(code.decode(bits, into=list), list[Any])
    assert_type(code.decode(bits, into=np.ndarray), np.typing.NDArray[Any])
    print(code.encode("text").to01(), code.encode(np.arange(3)).shape, code.decode(bits).upper())
    for data in (b"bytes", "text", ["to", None], np.arange(3), mapped):
        print(pc.decompress(pc.compress(data)).shape)
    pc.decompress(mapped)
    pc.decompress(np.zeros(3, np.uint8))
    pc.decompress("text")  # type: ignore[arg-type]
    assert_type(PrefixCode().decode(PrefixCode().encode(np.arange(3))), bytes)
    assert_type(PrefixCode().decode(b"", np.arange(3)), np.typing.NDArray[Any])


def files(mode: str) -> None:
    assert_type(pc.open("f"), io.BufferedReader)
    assert_type(pc.open(io.BytesIO(), "ab", threads=1), BinaryIO)
    assert_type(pc.open("f", "rt", encoding="utf-16"), io.TextIOWrapper)
    assert_type(pc.open("f", mode), IO[Any])
    with pc.open("f", "wb") as file:
        pickle.dump(pickle.load(pc.open("g")), file)
        print(io.TextIOWrapper(file), zipfile.ZipFile(file, "w"), file.name)
        file.write("text")  # type: ignore[call-overload]


def results() -> None:
    comparison = pc.compare(WEIGHTS)
    for measure, names in comparison["best"].items():
        print(names, comparison["codes"][0][measure] + 1)
    comparison["codes"][0]["mean"]  # type: ignore[typeddict-item]

    line, plane, tree = pc.sweep(WEIGHTS), pc.map_plane(WEIGHTS), pc.code_tree(WEIGHTS)
    assert_type(line["codes"][0]["from"], float)
    assert_type(plane["grid"]["region"], list[list[int]])
    assert_type(tree["nodes"][-1]["children"], list[int])
    plot.plot_tree(tree, plot.plot_map(plane, plot.plot_sweep(line)))
    plot.plot_tree(pc.build(WEIGHTS), plot.plot_map(plane, order=[[1, 3, 3, 3, 3]]))
    plot.plot_map(line)  # type: ignore[arg-type]

    sizing = pc.size_buffer(WEIGHTS, "poisson", arrival_rate=1, channel_rate=5, overflow=1e-9)
    assert_type(sizing["huffman"]["lengths"], list[int])
    print(math.ceil(sizing["buffer_bits"]))
