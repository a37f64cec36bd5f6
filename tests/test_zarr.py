"""Arrays under Zarr 3, some written by Dask's worker processes."""

import json
import pickle
from pathlib import Path

import dask.array
import numpy as np
import pytest
import zarr
from distributed import Client
from systems import not_wine
from zarr import codecs

import prefixcode as pc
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
@not_wine("has a clock that Dask waits on for ever")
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


def test_the_first_releases_array():
    array = zarr.open_array(str(Path(__file__).parent / "golden/zarr-format3"), mode="r")
    assert array[:].tolist() == [(k % 7) ** 2 for k in range(3000)]


def test_a_chunk_that_is_too_large_is_not_decoded(tmp_path):
    bomb = pc.compress(bytes(2**24))
    for blob, message in ((bomb, "above max_size"), (pc.compress(b"ab"), "has 2 bytes")):
        with pytest.raises(pc.PrefixCodeError, match=message):
            PrefixCode().decode(blob, np.empty(10))
    array = zarr.create_array(tmp_path, data=np.arange(1000), compressors=PrefixCodeV3())
    (tmp_path / "c/0").write_bytes(bomb)
    with pytest.raises(pc.PrefixCodeError, match="above max_size"):
        array[:]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("data", "options"),
    [
        (np.ones(1, "u1"), {"compressors": [codecs.GzipCodec(), codecs.Crc32cCodec()]}),
        (np.ones(300, "u1"), {"serializer": codecs.ShardingCodec(chunk_shape=[1])}),
        (np.array(["a" * 10**6], "T"), {}),
    ],
)
def test_a_chunk_that_grew_before_it_reached_us(data, options):
    options = options | {"compressors": [*options.get("compressors", []), PrefixCodeV3()]}
    assert (zarr.create_array({}, data=data, **options)[:] == data).all()


@pytest.mark.parametrize(("zarr_format", "codec"), [(2, PrefixCode()), (3, PrefixCodeV3())])
def test_floats_are_split_into_fields(zarr_format, codec, tmp_path):
    data = np.random.default_rng(0).normal(0, 1, 20_000).astype(np.float32)
    zarr.create_array(tmp_path, data=data, zarr_format=zarr_format, compressors=codec)
    array = zarr.open_array(tmp_path)
    assert array[:].tobytes() == data.tobytes() and array.nbytes_stored() < 0.86 * data.nbytes


@pytest.mark.parametrize("is_sharded", [False, True])
@pytest.mark.parametrize(
    "settings",
    [{"objective": "later:1"}, {"objective": {"name": [1]}}, {"objective": None, "level": [3]}],
)
def test_unknown_settings_are_read_and_kept_but_not_written_with(settings, is_sharded, tmp_path):
    def entry(metadata):
        outer = metadata["codecs"]
        return (outer[0]["configuration"]["codecs"] if is_sharded else outer)[-1]

    options = {"chunks": (5,), "shards": (10,) if is_sharded else None}
    # With `data=` and shards, Zarr 3.1.0 loses a chunk whatever the codec.
    array = zarr.create_array(tmp_path, shape=10, dtype="i8", compressors=PrefixCodeV3(), **options)
    array[:] = np.arange(10)
    path = tmp_path / "zarr.json"
    metadata = json.loads(path.read_text())
    entry(metadata).update(configuration=settings, must_understand=True)
    path.write_text(json.dumps(metadata))

    array = pickle.loads(pickle.dumps(zarr.open_array(tmp_path)))
    with pytest.raises(pc.PrefixCodeError, match=r"not write to it: .*(later|name|level)"):
        array[0] = 7
    assert array[:].tolist() == list(range(10))
    array.attrs["note"] = "this rewrites the metadata"
    assert entry(json.loads(path.read_text())) == entry(metadata)
    assert len({*array.compressors, PrefixCodeV3.from_dict(entry(metadata)), PrefixCodeV3()}) == 2


@pytest.mark.parametrize("codec", [PrefixCode, PrefixCodeV3])
def test_a_mistake_in_the_constructor_is_refused(codec):
    with pytest.raises(pc.PrefixCodeError, match="'minimux' is not an objective"):
        codec("minimux")
    with pytest.raises(TypeError, match="objectve"):
        codec(objectve="minimax")


@pytest.mark.parametrize("codec", [PrefixCode, PrefixCodeV3])
def test_pickles_name_the_public_module(codec):
    assert b"cprefixcode.zarr\n" in pickle.dumps(codec(), protocol=2)


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("f4", {"compressors": PrefixCodeV3()}),
        ("u1", {"compressors": PrefixCodeV3()}),
        ("f4", {"compressors": PrefixCodeV3(), "filters": codecs.TransposeCodec(order=(1, 0))}),
        ("f4", {"compressors": PrefixCode(), "zarr_format": 2}),
        ("u1", {"compressors": PrefixCode(), "zarr_format": 2, "order": "F"}),
    ],
)
def test_a_chunk_is_compressed_with_its_shape(tmp_path, dtype, options):
    rng = np.random.default_rng(0)
    data = (rng.integers(0, 100, (200, 1)) + rng.integers(0, 100, 300)).astype("u1")
    data = data if dtype == "u1" else (data + 2.0**23).astype("f4")
    array = zarr.create_array(tmp_path, data=data, chunks=data.shape, **options)
    assert (array[:] == data).all() and array.nbytes_stored() < data.size / 10
