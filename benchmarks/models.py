"""The weights of real models as plain bytes, beside ZipNN and zstd."""

import charts
from data_sets import weight_files
from race import OURS, Coder, race, show_size, show_speeds, zstd
from timing import show

# What `compress` made of `weight_files` in container 2.
_FORMER_BYTES = {
    ("distilgpt2", "float32"): 52_449_986,
    ("distilgpt2", "bfloat16"): 20_989_921,
    ("distilgpt2", "float16"): 26_748_705,
    ("all-MiniLM-L6-v2", "float32"): 55_677_200,
    ("whisper-tiny", "float32"): 28_394_193,
}


def zipnn(dtype: str) -> Coder:
    """It overwrites its input, so it gets a fresh copy each time."""
    from zipnn import ZipNN

    coder = ZipNN(input_format="byte", bytearray_dtype=dtype, threads=1)
    return Coder(coder.compress, coder.decompress, prepare=bytearray)


def run() -> None:
    print("Model weights: times as fast as ZipNN, and size over its size")
    races = {}
    for (model, dtype), data in weight_files().items():
        name = f"{model} {dtype}"
        races[name] = race(data, {"ZipNN": zipnn(dtype), "zstd -3": zstd(3)}, 5)
        ours, theirs = races[name][OURS], races[name]["ZipNN"]
        show_speeds(name, ours, [theirs], (1.3, 1.3))
        show_size(name, ours, theirs, 1)
        size, former = round(len(data) / ours.ratio), _FORMER_BYTES[model, dtype]
        show("... over container 2's", size / former, most=1, note=f"{size - former:+,} bytes")
    charts.ratio_against_throughput("models", "Model weights", races)
