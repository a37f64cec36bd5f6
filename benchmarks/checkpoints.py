"""Loading a compressed model, beside ZipNN's SafeOpen. Both have all the cores."""

import random
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import charts
from race import OURS
from timing import fastest, peak_megabytes, show

from prefixcode.tensors import load_file, safe_open, save_file

_MODELS = [
    "HuggingFaceTB/SmolLM2-135M-Instruct",
    "distilbert/distilgpt2",
    "sentence-transformers/all-MiniLM-L6-v2",
]
_IMPORTS = "import sys, torch, prefixcode.tensors\n"


def save_with_zipnn(tensors: dict[str, Any], path: Path) -> None:
    """The file that SafeOpen reads: each tensor of floats is a blob, unless that is larger."""
    import safetensors.torch
    import torch
    from zipnn import ZipNN
    from zipnn import util_safetensors as util

    stored, infos, metadata = dict(tensors), {}, {"format": "pt"}
    for name, tensor in tensors.items():
        if tensor.is_floating_point():
            coder = ZipNN(
                input_format="torch", bytearray_dtype=tensor.dtype, method=util.COMPRESSION_METHOD
            )
            if len(blob := coder.compress(tensor.clone())) < tensor.nbytes:
                stored[name] = torch.frombuffer(bytearray(blob), dtype=util.COMPRESSED_DTYPE)
                infos[name] = util.build_compressed_tensor_info(tensor)
    util.set_compressed_tensors_metadata(infos, metadata)
    safetensors.torch.save_file(stored, path, metadata)


def one_by_one(opener: Any, path: Path, names: list[str]) -> dict[str, Any]:
    with opener(path, "pt") as file:
        return {name: file.get_tensor(name) for name in names}


def measure(tensors: dict[str, Any], folder: Path) -> dict[str, float]:
    """Returns the throughput of each loader, in MB/s."""
    import torch
    from zipnn.zipnn import SafeOpen

    ours, theirs = folder / "model.safetensors.pfx", folder / "model.znn.safetensors"
    save_file(tensors, ours)
    save_with_zipnn(tensors, theirs)
    names = list(load_file(ours))
    shuffled = random.Random(0).sample(names, len(names))
    works = [
        partial(load_file, ours),
        partial(one_by_one, SafeOpen, theirs, names),
        partial(one_by_one, safe_open, ours, names),
        partial(one_by_one, safe_open, ours, shuffled),
    ]
    for work in works:
        assert all(torch.equal(tensor, tensors[name]) for name, tensor in work().items())
    whole, peer, in_order, at_random = fastest(*works)
    megabytes = sum(tensor.nbytes for tensor in tensors.values()) / 1e6
    note = f"{megabytes / whole:.0f} MB/s; ZipNN {megabytes / peer:.0f}"
    show("load_file, speed over ZipNN", peer / whole, least=1.3, note=note)
    note = f"{at_random * 1e3:.0f} ms over {in_order * 1e3:.0f} ms"
    show("random over file order", at_random / in_order, most=2, note=note)
    peak = peak_megabytes(_IMPORTS + "prefixcode.tensors.load_file(sys.argv[1])", str(ours))
    note = f"beyond the imports and {megabytes:.0f} MB of tensors"
    show("peak memory, MB", peak - peak_megabytes(_IMPORTS) - megabytes, most=100, note=note)
    show("size over ZipNN's", ours.stat().st_size / theirs.stat().st_size)
    return {OURS: megabytes / whole, "ZipNN": megabytes / peer}


def run() -> None:
    import safetensors.torch
    from huggingface_hub import hf_hub_download

    speeds = {}
    for model in _MODELS:
        print(f"Loading {model}, from the page cache")
        tensors = safetensors.torch.load_file(hf_hub_download(model, "model.safetensors"))
        with tempfile.TemporaryDirectory() as folder:
            speeds[model.split("/")[1]] = measure(tensors, Path(folder))
    charts.bars("loading", "Loading a compressed model", "throughput, MB/s", speeds)
