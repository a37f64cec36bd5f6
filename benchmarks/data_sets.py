"""Data to compress: a corpus, the weights of real models, and integers."""

from pathlib import Path
from typing import Any

import numpy as np

import prefixcode as pc

_MODELS = ["distilbert/distilgpt2", "sentence-transformers/all-MiniLM-L6-v2", "openai/whisper-tiny"]


def corpus_files(folder: Path | None) -> dict[str, bytes]:
    """With no folder: bytes with the letter frequencies of English, and very skewed ones."""
    if folder:
        return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}
    rng, table = np.random.default_rng(0), Path(__file__).parents[1] / "examples/letters.csv"
    counts = np.array(list(pc.read_weights(table).values()))
    letters = rng.choice(len(counts), 2**18, p=counts / counts.sum())
    return {
        "(letters)": letters.astype(np.uint8).tobytes(),
        "(geometric)": rng.geometric(0.35, 2**18).astype(np.uint8).tobytes(),
    }


def repeated(data: bytes, size: int) -> bytes:
    """In its own order. None of the coders that get this looks for repeats."""
    return (data * (size // len(data) + 1))[:size]


def weight_files() -> dict[tuple[str, str], bytes]:
    """By model and type, 64 MB from the middle of the model's file, or those numbers rounded."""
    import ml_dtypes
    from huggingface_hub import hf_hub_download

    files = {}
    for model in _MODELS:
        data = Path(hf_hub_download(model, "model.safetensors")).read_bytes()
        floats = np.frombuffer(data, np.float32, offset=8 + int.from_bytes(data[:8], "little"))
        middle = floats[len(floats) // 2 - 2**23 :][: 2**24]
        for dtype in (np.float32, ml_dtypes.bfloat16, np.float16)[: 1 + 2 * (model == _MODELS[0])]:
            files[model.split("/")[1], np.dtype(dtype).name] = middle.astype(dtype).tobytes()
    return files


def integer_arrays() -> dict[str, Any]:
    """Drawn at random, four million of each."""
    rng, size = np.random.default_rng(0), 2**22
    return {
        "uint32 below 10^6": rng.integers(10**6, size=size, dtype=np.uint32),
        "uint32 log-normal": rng.lognormal(9, 2, size).astype(np.uint32),
        "uint32 Zipf": rng.zipf(1.3, size).astype(np.uint32),
        "int16 normal": rng.normal(0, 300, size).astype(np.int16),
        "int64 normal": rng.normal(0, 1e6, size).astype(np.int64),
    }
