"""prefixcode.tensors with NumPy, beside the real safetensors."""

import io
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest
import safetensors
import safetensors.numpy

import prefixcode as pc
from prefixcode.container import ranges
from prefixcode.tensors import load_file, safe_open, save_file
from prefixcode.tensors.frameworks import TYPE_NAMES

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
GOLDEN = Path(__file__).parents[1] / "golden"
PATH = "model.safetensors.pfx"


def noise(name, shape):
    dtype = np.dtype(getattr(ml_dtypes, name, name))
    limit = {"bool": 2, "float4_e2m1fn": 16}.get(name, 256)
    size = int(np.prod(shape)) * dtype.itemsize
    return (
        np.random.default_rng(0).integers(limit, size=size, dtype="u1").view(dtype).reshape(shape)
    )


def facts(tensors):
    return {name: (a.dtype, a.shape, a.tobytes()) for name, a in tensors.items()}


def in_blocks(data, size):
    """A compressed file whose blocks are small."""
    with pc.open(buffer := io.BytesIO(), "wb") as file:
        for start in range(0, len(data), size):
            file.write(data[start : start + size])
            file.flush()
    return buffer.getvalue()


@pytest.fixture
def model():
    rng = np.random.default_rng(0)
    sizes = [0, 1, 5, 30, 64, 500, 3000] * 6
    tensors = {f"t{i}": rng.standard_normal((size, 2), np.float32) for i, size in enumerate(sizes)}
    Path(PATH).write_bytes(in_blocks(safetensors.numpy.save(tensors), 4096))
    return tensors


@pytest.fixture
def decoded(monkeypatch):
    """The offset of each block that is decoded, and where it goes."""
    calls, decode = [], ranges.decode_record

    def spy(record, out, base):
        calls.append((record.offset, out))
        return decode(record, out, base)

    monkeypatch.setattr(ranges, "decode_record", spy)
    return calls


def test_every_dtype_is_written_as_safetensors_writes_it(cli):
    names = [name for dtype, name in TYPE_NAMES.items() if dtype != "F4"]
    shapes = [(), (0,), (2, 0, 3), (3, 5)]
    tensors = {f"{name} é\n{shape}": noise(name, shape) for name in names for shape in shapes}
    save_file(tensors, PATH, {"note": "ü"})
    cli("decompress", PATH)
    assert Path("model.safetensors").read_bytes() == safetensors.numpy.save(tensors, {"note": "ü"})
    loaded = load_file(PATH, "np")
    assert facts(loaded) == facts(tensors)
    assert all(array.flags.writeable and array.flags.aligned for array in loaded.values())


def test_numbers_of_four_bits_are_packed():
    tensors = {"a": np.array([[0.5, 6, -1], [0, 1, 2]], ml_dtypes.float4_e2m1fn)}
    save_file(tensors, PATH)
    [(_, found)] = safetensors.deserialize(pc.decompress(Path(PATH).read_bytes()))
    assert found == {"dtype": "F4", "shape": [2, 3], "data": b"\x71\x0a\x42"}
    assert facts(load_file(PATH, "np")) == facts(tensors)


def test_any_layout_in_memory_is_saved_by_value():
    grid = np.arange(24, dtype=np.int32).reshape(4, 6)
    views = [grid, grid, grid.T, grid[::-1, ::2], grid[:1, 3], grid.astype(">f8"), grid[1, 1]]
    tensors = {str(i): view for i, view in enumerate([*views, np.broadcast_to(grid, (2, 4, 6))])}
    save_file(tensors, PATH)
    assert all(np.array_equal(a, tensors[name]) for name, a in load_file(PATH, "np").items())


@pytest.mark.parametrize("metadata", [None, {}, {"format": "pt", "": ""}])
def test_metadata_with_no_tensors(metadata):
    save_file({}, PATH, metadata)
    with safe_open(PATH, "numpy") as file:
        assert (file.keys(), file.metadata()) == ([], metadata)
    assert load_file(PATH, "np") == {}


@pytest.mark.parametrize("version", [1, 2])
def test_files_of_earlier_releases_load(version):
    loaded = load_file(GOLDEN / f"tensors-container-{version}.pfx", "np")
    assert facts(loaded) == facts({"a": np.arange(600, dtype=np.float32).reshape(20, 30) % 7})


def test_concatenated_streams_load(model):
    data = safetensors.numpy.save(model)
    blob = b"".join(map(pc.compress, [data[:5], b"", data[5:9000], data[9000:]]))
    assert facts(load_file(io.BytesIO(blob), "np")) == facts(model)


def test_a_view_outlives_its_tensor_and_the_neighbours():
    save_file({f"{i:02}": np.full(300_001, i, np.int16) for i in range(16)}, PATH)
    views = {int(name): a[1:][::-1] for name, a in load_file(PATH, "np").items() if int(name) % 2}
    assert all((view == i).all() and view.flags.writeable for i, view in views.items())


def test_one_tensor_is_decoded_alone_and_in_place(model, decoded):
    with safe_open(PATH, "np") as file:
        decoded.clear()
        tensor = file.get_tensor("t20")
    assert np.array_equal(tensor, model["t20"])
    assert len(decoded) <= tensor.nbytes // 4096 + 2
    assert sum(not np.shares_memory(out, tensor) for _, out in decoded) <= 2


def test_in_random_order_each_block_is_decoded_once(model, decoded):
    with safe_open(PATH, "np") as file:
        assert file.keys() == sorted(model)
        names = random.Random(0).sample(file.keys(), len(model))
        assert facts({name: file.get_tensor(name) for name in names}) == facts(model)
        assert not file._reader._kept
    assert len(decoded) == len({offset for offset, _ in decoded})


def test_threads_share_a_file_that_keeps_few_blocks(model, monkeypatch):
    monkeypatch.setattr(ranges, "_KEPT_BYTES", 9000)
    names = random.Random(0).choices(list(model), k=200)
    with safe_open(PATH, "np") as file, ThreadPoolExecutor(4) as pool:
        assert all(map(np.array_equal, pool.map(file.get_tensor, names), map(model.get, names)))
        assert len(file._reader._kept) <= 3


@pytest.mark.skipif(os.name != "posix", reason="only POSIX forks")
def test_the_position_that_forks_share_is_not_used(model):
    with Path(PATH).open("rb") as raw, safe_open(raw, "np") as file:
        position = os.lseek(raw.fileno(), 7, os.SEEK_SET)
        assert np.array_equal(file.get_tensor("t20"), model["t20"])
        assert os.lseek(raw.fileno(), 0, os.SEEK_CUR) == position


def test_slices(model, decoded):
    s = np.s_
    with safe_open(PATH, "np") as file:
        part, decoded[:] = file.get_slice("t20"), []
        assert (part.get_shape(), part.get_dtype()) == ([3000, 2], "F32")
        assert np.array_equal(part[1500:1510], model["t20"][1500:1510]) and len(decoded) <= 2
        for index in [3, -1, (), ..., s[:, 1], s[5:900:7, :1], s[9:2], s[::-2], s[-4:], [4, 1]]:
            assert np.array_equal(part[index], model["t20"][index])
        assert file.get_slice("t0")[:].shape == (0, 2)
        with pytest.raises(IndexError):
            part[3000]


def test_damage_is_found_in_the_tensor_that_has_it(model):
    blob = bytearray(Path(PATH).read_bytes())
    blob[len(blob) // 2] ^= 1
    Path(PATH).write_bytes(blob)
    with pytest.raises(pc.CorruptDataError, match=PATH):
        load_file(PATH, "np")
    with safe_open(PATH, "np") as file:
        assert np.array_equal(file.get_tensor("t1"), model["t1"])


def test_bad_calls_to_read(model):
    with safe_open(PATH, "np") as file, pytest.raises(pc.PrefixCodeError, match="no tensor 'x'"):
        file.get_tensor("x")
    with pytest.raises(pc.PrefixCodeError, match="closed"):
        file.get_tensor("t1")
    with pytest.raises(pc.PrefixCodeError, match="framework"):
        load_file(PATH, "cpu")
    for blob, message in [
        (Path(PATH).read_bytes()[:-1], "cut off"),
        (safetensors.numpy.save(model), "not prefixcode data"),
        (pc.compress("text"), "a string"),
        (pc.compress(np.arange(9)), "an array"),
    ]:
        with pytest.raises(pc.PrefixCodeError, match=message):
            load_file(io.BytesIO(blob), "np")


@pytest.mark.parametrize(
    ("tensors", "metadata", "message"),
    [
        ([np.ones(1)], None, "dict of tensors"),
        ({"a": [1.0]}, None, "'a': it is a list"),
        ({1: np.ones(1)}, None, "must be text"),
        ({"__metadata__": np.ones(1)}, None, "must be text other than"),
        ({"\ud800": np.ones(1)}, None, "surrogate"),
        ({"a": np.array([None])}, None, "no dtype for object"),
        ({"a": np.ones(1, complex)}, None, "no dtype for complex128"),
        ({"a": np.ma.masked_equal([1, 2], 1)}, None, "masked"),
        ({"a": np.ones(3, ml_dtypes.float4_e2m1fn)}, None, "whole bytes"),
        ({}, {"step": 1}, "text to text"),
        ({}, "note", "must be a dict"),
    ],
)
def test_bad_input_leaves_the_file_as_it_was(tensors, metadata, message):
    Path(PATH).write_bytes(b"old")
    with pytest.raises(pc.PrefixCodeError, match=message):
        save_file(tensors, PATH, metadata)
    assert [path.read_bytes() for path in Path().iterdir()] == [b"old"]


def test_a_failure_while_writing_leaves_no_file():
    too_large = np.broadcast_to(np.uint8(0), 2**60)
    with pytest.raises(MemoryError):
        save_file({"a": np.ones(9), "b": too_large}, PATH)
    assert not list(Path().iterdir())


def test_pytorch_is_imported_only_when_it_is_asked_for(model, monkeypatch):
    program = f"""if True:
        import sys, prefixcode.tensors as t
        t.save_file(t.load_file({PATH!r}, "np"), "copy.pfx")
        assert not {{"torch", "safetensors", "ml_dtypes"}} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", program], check=True)
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(ImportError, match='framework="np"'):
        load_file(PATH)
