"""The numcodecs codec. These tests run under Zarr 3, and in `make test-zarr2` under Zarr 2."""

import json
import pickle
from pathlib import Path

import numcodecs
import numpy as np
import pytest
import zarr
from written_files import run

import prefixcode as pc
from prefixcode.zarr import PrefixCode

FORMAT_2 = {"zarr_version": 2} if zarr.__version__.startswith("2.") else {"zarr_format": 2}


def create(path, data, **options):
    options |= {"shape": data.shape, "dtype": data.dtype, "compressor": PrefixCode("minimax")}
    zarr.open_array(str(path), mode="w", **options, **FORMAT_2)[...] = data


@pytest.mark.parametrize("dtype", ["u1", ">i2", "f2", "f8", ">c8", "M8[s]"])
def test_numcodecs_contract(dtype):
    codec = numcodecs.get_codec({"id": "prefixcode"})
    data = np.asfortranarray(np.arange(60).reshape(6, 10).astype(dtype))
    assert codec.decode(codec.encode(data)) == data.tobytes("F")
    out = np.empty_like(data)
    codec.decode(codec.encode(data), out)
    assert (out == data).all()


def test_the_checks_of_numcodecs():
    common = pytest.importorskip("numcodecs.tests.common", reason="it ships them only before 0.17")
    codec = PrefixCode()
    for dtype in ("u1", "i4", "f8", "?", "S3", "U2", "m8[s]"):
        common.check_encode_decode(np.arange(60).reshape(6, 10).astype(dtype), codec)
    common.check_config(codec)
    common.check_err_decode_object_buffer(codec)
    common.check_err_encode_object_buffer(codec)


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("dtype", ["u1", ">i2", "f4", "c16", "M8[s]", "S3"])
def test_an_array_comes_back(dtype, order, tmp_path):
    data = np.arange(70).reshape(7, 10).astype(dtype)
    create(tmp_path, data, chunks=(3, 10), order=order)
    array = zarr.open_array(str(tmp_path))
    array[1, 2:4] = data[1, 2:4] = data[0, :2]
    assert (array[:] == data).all()


def test_the_first_releases_array():
    array = zarr.open_array(str(Path(__file__).parent / "golden/zarr-format2"), mode="r")
    assert array[:].tolist() == [(k % 7) ** 2 for k in range(3000)]


def test_the_codec_needs_no_zarr():
    result = run("""
        sys.modules["zarr"] = None  # so that importing it fails
        import numcodecs
        codec = numcodecs.get_codec({"id": "prefixcode"})
        print(codec.decode(codec.encode(b"abc")))
        from prefixcode.zarr import PrefixCodeV3
    """)
    assert result.stdout == "b'abc'\n"
    assert "ImportError: PrefixCodeV3 needs zarr 3.1 or later" in result.stderr


@pytest.mark.parametrize(
    "settings", [{"objective": "later:1"}, {"objective": {"name": [1]}}, {"level": [3]}]
)
def test_unknown_settings_are_read_and_kept_but_not_written_with(settings, tmp_path):
    create(tmp_path, np.arange(10))
    path = tmp_path / ".zarray"
    metadata = json.loads(path.read_text())
    metadata["compressor"] |= settings
    path.write_text(json.dumps(metadata))

    array = pickle.loads(pickle.dumps(zarr.open_array(str(tmp_path))))
    with pytest.raises(pc.PrefixCodeError, match=r"not write to it: .*(later|name|level)"):
        array[0] = 7
    assert array[:].tolist() == list(range(10))
    array.resize((20,))  # which rewrites the metadata
    assert json.loads(path.read_text())["compressor"] == metadata["compressor"]
