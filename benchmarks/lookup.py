"""The speed of an exported C header: by look-up, beside its decoder of one bit a callback."""

import ctypes
import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Literal

from bitarray import bitarray
from data_sets import corpus_files
from timing import fastest, show

import prefixcode as pc

CC = os.environ.get("CC", "cc")


def compiled(header: str, folder: Path) -> ctypes.CDLL:
    (folder / "code.h").write_text(header)
    source, library = Path(__file__).with_suffix(".c"), folder / "lookup.so"
    subprocess.run([CC, "-O2", "-shared", "-fPIC", "-I", folder, source, "-o", library], check=True)
    return ctypes.CDLL(str(library))


def against_callback(
    name: str, data: bytes, lookup_bits: int, bit_order: Literal["msb", "lsb"]
) -> None:
    code = pc.build(pc.count(data))
    packed = bitarray(code.encode(data), "big" if bit_order == "msb" else "little").tobytes()
    header = pc.to_c(code, "code", bit_order=bit_order, lookup_bits=lookup_bits)
    with tempfile.TemporaryDirectory() as folder:
        library = compiled(header, Path(folder))
    outs = [ctypes.create_string_buffer(len(data)) for _ in range(2)]
    works = [
        partial(decode, packed, ctypes.c_size_t(len(packed)), out, ctypes.c_size_t(len(data)))
        for decode, out in zip((library.by_lookup, library.by_callback), outs, strict=True)
    ]
    ours, theirs = fastest(*works, rounds=50)
    assert [out.raw for out in outs] == [data, data]
    speeds = f"{len(data) / 1e6 / ours:.0f} and {len(data) / 1e6 / theirs:.0f} MB/s"
    show(f"{name}, {lookup_bits}, {bit_order}", theirs / ours, least=5, note=speeds)


def run(corpus: Path | None) -> None:
    print("Exported C at -O2, by look-up bits: times as fast as decoding with a callback")
    for name, data in corpus_files(corpus).items():
        for lookup_bits in (9, 11):
            against_callback(name, data, lookup_bits, "msb")
            against_callback(name, data, lookup_bits, "lsb")
