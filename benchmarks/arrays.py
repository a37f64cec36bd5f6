"""Arrays beside pcodec and zstd, on one thread."""

from functools import partial
from statistics import geometric_mean

import zstandard
from pcodec import ChunkConfig, standalone
from scientific import scientific_arrays, sparse_and_quantised
from timing import fastest, show

import prefixcode as pc


def run() -> None:
    sizes = []
    for name, array in scientific_arrays().items():
        print(f"{name}, {array.dtype} {array.shape}: beside pcodec")
        theirs = partial(standalone.simple_compress, array.reshape(-1), ChunkConfig())
        ours = partial(pc.compress, array, threads=1)
        their_blob, blob = theirs(), ours()
        assert pc.decompress(blob).tobytes() == array.tobytes()
        sizes.append(len(blob) / len(their_blob))
        show("size", sizes[-1], most=1.03, note=f"{len(blob) / array.nbytes:.3f} of the raw size")
        slow, quick = fastest(theirs, ours, rounds=25)
        show("compress", slow / quick, least=3, note=f"{array.nbytes / quick / 1e6:,.0f} MB/s")
        slow, quick = fastest(
            partial(standalone.simple_decompress, their_blob),
            partial(pc.decompress, blob, threads=1),
            rounds=100,
        )
        show("decompress", slow / quick, least=1, note=f"{array.nbytes / quick / 1e6:,.0f} MB/s")
    print("All eight")
    show("size, geometric mean", geometric_mean(sizes), most=0.96)
    print("Sparse and quantised arrays: size over that of zstd -3")
    for name, array in sparse_and_quantised().items():
        blob = pc.compress(array)
        assert pc.decompress(blob).tobytes() == array.tobytes()
        ratio = len(blob) / len(zstandard.compress(array.tobytes(), 3))
        show(name, ratio, most=0.9, note=f"{len(blob) / array.nbytes:.4f} of the raw size")
