"""Zarr arrays, written by Dask's worker processes."""

import dask.array
import numcodecs
import numpy as np
import pytest
import zarr
from distributed import Client

from prefixcode.zarr import PrefixCode, PrefixCodeV3


@pytest.fixture(scope="module")
def client():
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        yield client


@pytest.mark.parametrize(
    ("zarr_format", "codec"), [(2, PrefixCode("minimax")), (3, PrefixCodeV3("minimax"))]
)
def test_dask_workers_write_an_array(client, zarr_format, codec, tmp_path):
    data = np.random.default_rng(0).laplace(0, 3, (400, 300)).astype(np.int32)
    options = {"shape": data.shape, "chunks": (100, 300), "dtype": data.dtype, "compressors": codec}
    array = zarr.create_array(tmp_path, zarr_format=zarr_format, **options)
    client.compute(
        dask.array.from_array(data, (100, 300)).store(array, lock=False, compute=False), sync=True
    )
    reopened = zarr.open_array(tmp_path)
    assert (reopened[:] == data).all()
    assert reopened.compressors == (codec,)
    assert reopened.nbytes_stored() < data.nbytes / 7


@pytest.mark.parametrize("dtype", ["u1", ">i2", "f8", "M8[s]"])
def test_numcodecs_contract(dtype):
    codec = numcodecs.get_codec({"id": "prefixcode"})
    data = np.asfortranarray(np.arange(60).reshape(6, 10).astype(dtype))
    assert codec.decode(codec.encode(data)) == data.tobytes("F")
    out = np.empty_like(data)
    codec.decode(codec.encode(data), out)
    assert (out == data).all()
