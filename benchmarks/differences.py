"""A model stored against its base, beside ZipNN's delta and beside XOR with zstd."""

import tempfile
from functools import partial
from pathlib import Path

import charts
import numpy as np
from race import OURS, Result, race, show_speeds
from timing import fastest, peak_megabytes, show

import prefixcode as pc

# A model, its base, their dtype, and the share of the raw size that the model may take.
_PAIRS = [
    ("HuggingFaceTB/SmolLM2-135M-Instruct", "HuggingFaceTB/SmolLM2-135M", "bfloat16", 0.46),
    (
        "distilbert/distilbert-base-uncased-finetuned-sst-2-english",
        "distilbert/distilbert-base-uncased",
        "float32",
        0.56,
    ),
]
_COMMAND = "from prefixcode.cli import main\nmain()"


def lined_up(new: Path, old: Path) -> tuple[bytes, bytes]:
    """ZipNN's delta needs two buffers of one size, so it gets the tensors already matched."""
    import torch
    from safetensors.torch import load_file

    ours = load_file(new)
    theirs = {
        name.replace(".gamma", ".weight").replace(".beta", ".bias"): tensor
        for name, tensor in load_file(old).items()
    }
    names = [name for name in ours if name in theirs]
    return tuple(
        torch.cat([model[name].flatten() for name in names]).view(torch.uint8).numpy().tobytes()
        for model in (ours, theirs)
    )


def measure_pair(new: Path, old: Path, dtype: str, most: float) -> dict[str, Result]:
    from zipnn import ZipNN

    data, base = new.read_bytes(), old.read_bytes()
    their_data, their_base = lined_up(new, old)
    peer = ZipNN(bytearray_dtype=dtype, delta_compressed_type="byte", threads=1)
    packers = (
        partial(pc.compress, data, base=base, threads=1),
        partial(peer.compress, their_data, delta_second_data=their_base),
    )
    ours, theirs = (pack() for pack in packers)
    unpackers = (
        partial(pc.decompress, ours, base=base, threads=1),
        partial(peer.decompress, theirs, delta_second_data=their_base),
    )
    assert [bytes(unpack()) for unpack in unpackers] == [data, their_data]
    our_times, their_times = zip(fastest(*packers), fastest(*unpackers), strict=True)
    results = {
        OURS: Result.of(len(data), len(ours), *our_times),
        "ZipNN delta": Result.of(len(their_data), len(theirs), *their_times),
    }
    note = f"ZipNN {len(theirs) / len(their_data):.3f}"
    show("size over the raw size", len(ours) / len(data), most=most, note=note)
    show_speeds("beside ZipNN,", results[OURS], [results["ZipNN delta"]], (1, 1))
    return results | {"prefixcode, no base": race(data, {}, 3)[OURS]}


def measure_commands(new: Path, old: Path, folder: Path) -> None:
    base, packed, back = (str(folder / name) for name in ("base.pfx", "new.pfx", "back"))
    Path(base).write_bytes(pc.compress(old.read_bytes()))
    for command in ["compress", str(new), "-o", packed], ["decompress", packed, "-o", back]:
        peak = peak_megabytes(_COMMAND, *command, "--base", base)
        show(f"{command[0]} with a compressed base, peak MB", peak, most=300)
    assert Path(back).read_bytes() == new.read_bytes()


def measure_small_step(path: Path) -> None:
    """Adam's first step moves every weight by the learning rate, and most then round back."""
    import torch
    import zstandard
    from safetensors.torch import load_file, save

    torch.manual_seed(0)
    before = load_file(path)
    after = {
        name: (weights.float() + 1e-6 * torch.randn(weights.shape).sign()).to(weights.dtype)
        for name, weights in before.items()
    }
    data, base = save(after), save(before)
    xor = np.frombuffer(data, np.uint16) ^ np.frombuffer(base, np.uint16)
    ours, theirs = pc.compress(data, base=base), zstandard.compress(xor.tobytes(), 3)
    assert pc.decompress(ours, base=base) == data
    note = f"{np.count_nonzero(xor) / len(xor):.2%} changed; {len(ours) / len(data):.4f} of raw"
    show("a small step, size over XOR and zstd", len(ours) / len(theirs), most=0.6, note=note)


def run() -> None:
    from huggingface_hub import hf_hub_download

    races = {}
    for model, base, dtype, most in _PAIRS:
        print(f"{model} against {base}, one thread")
        new, old = (Path(hf_hub_download(name, "model.safetensors")) for name in (model, base))
        races[model] = measure_pair(new, old, dtype, most)
        with tempfile.TemporaryDirectory() as folder:
            measure_commands(new, old, Path(folder))
        if dtype == "bfloat16":
            measure_small_step(new)
    charts.ratio_against_throughput("base", "A fine-tuned model against its base", races)
