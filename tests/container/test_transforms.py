"""The transforms of version 3: differences, tables and sparse data."""

import hashlib
import io
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest
import reference_blocks
import reference_decoder
from seeded import forged, records_of

import prefixcode as pc
from prefixcode import _core
from prefixcode.container.records import DATA, Kind

GOLDEN = Path(__file__).parents[1] / "golden"
SPARSE, DIFFERENCES, FLOAT_ORDER, TABLE, SWAPPED, WIDTH = range(4, 10)


def noise(*shape, seed=b""):
    """The same on every machine, from −0.5 to 0.5."""
    bits = hashlib.shake_128(seed).digest(4 * int(np.prod(shape)))
    return np.frombuffer(bits, "<u4").reshape(shape) / 2**32 - 0.5


def hills(*shape):
    return noise(*shape).cumsum(-1).cumsum(-2)


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


# Each with the layouts that it must get, from the outside in.
SAMPLES = {
    "sparse": ([SPARSE], np.where(noise(3000) > 0.45, noise(3000, seed=b"1"), 0).astype("<f4")),
    "mask": ([SPARSE], noise(50, 90) > 0.48),
    "differences": ([DIFFERENCES], (40 * hills(40, 50)).astype("<i2")),
    "image": ([DIFFERENCES], (128 + 3 * hills(3, 30, 40).T).astype("u1")),
    "steps": ([DIFFERENCES, SPARSE], (noise(3000) > 0.47).cumsum().astype("<i8") + 10**12),
    "floats": ([FLOAT_ORDER, DIFFERENCES], (300 + hills(40, 50)).astype("<f4")),
    "table": ([TABLE], ((8 * noise(3000)).cumsum().round() * 0.37).astype("<f8")),
    "npy": ([WIDTH, SWAPPED, FLOAT_ORDER], npy((300 + hills(40, 50)).astype(">f4"))),
}


def raw(data):
    return data if isinstance(data, bytes) else data.tobytes()


def layouts_of(blob, monkeypatch):
    """The transforms that the reference decoder meets, and the bytes that it gives."""
    seen, parts = [], reference_blocks.parts

    def spy(file, total, width, highest):
        seen.append(highest + 1)
        return parts(file, total, width, highest)

    with monkeypatch.context() as patch:
        patch.setattr(reference_blocks, "parts", spy)
        values = reference_decoder.decode(blob)[2]
    return [layout for layout in seen if layout <= WIDTH], np.array(
        values, f"<u{blob[6]}"
    ).tobytes()


@pytest.mark.usefixtures("cpu_path")
@pytest.mark.parametrize("name", SAMPLES)
def test_golden_files_and_the_reference_decoder(name, monkeypatch):
    (expected, data), golden = SAMPLES[name], (GOLDEN / f"container-3-{name}.pfx").read_bytes()
    for blob in {golden, pc.compress(data)}:
        layouts, decoded = layouts_of(blob, monkeypatch)
        assert layouts[: len(expected)] == expected
        assert decoded == raw(pc.decompress(blob)) == raw(data)


@pytest.mark.parametrize("seed", range(6))
def test_every_cpu_path_gives_the_same_bytes_and_the_same_bits_back(seed):
    rng = np.random.default_rng(seed)
    types = [*"?bBhHiIqQefdFD", ">f4", ">i2", ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn]
    for _ in range(50):
        shape = (2 ** rng.uniform(0, 15 / (axes := rng.integers(1, 6)), axes)).astype(int)
        values = rng.normal(0, 10 ** rng.uniform(-1, 3), shape)
        for axis in rng.integers(axes, size=rng.integers(3)):
            values = values.cumsum(axis)
        values = values.round() * rng.choice([1, 7, 0.3]) if rng.random() < 0.5 else values
        values = np.where(
            rng.random(shape) < rng.choice([0, 0, 0.3, 0.9, 1]), rng.integers(2), values
        )
        with np.errstate(all="ignore"):
            data = values.astype(types[rng.integers(len(types))])
        if data.dtype.kind != "b":  # any bits at all: NaN with a payload, −0.0, the extremes
            flat = data.reshape(-1).view("u1")
            flat[rng.integers(flat.size, size=3)] = rng.choice([0x7F, 0x80, 0xFF], 3)
        given = npy(data) + b"tail" if rng.random() < 0.3 and data.dtype.kind != "V" else data
        blob = pc.compress(given)
        _core.force_portable(True)
        try:
            assert pc.compress(given) == blob and raw(pc.decompress(blob)) == raw(given)
        finally:
            _core.force_portable(False)
        assert raw(pc.decompress(blob)) == raw(given) and len(blob) < len(raw(given)) * 1.01 + 200


def test_an_npy_file_gains_as_its_array_does(cli):
    field = (300 + hills(900, 700) / 9).astype("f4")
    for name, array in ("c.npy", field), ("f.npy", field.T), ("big.npy", field.astype(">f4")):
        np.save(name, array)
        cli("compress", name)
        assert Path(f"{name}.pfx").stat().st_size < 1.01 * len(pc.compress(field))
        assert pc.decompress(Path(f"{name}.pfx").read_bytes()) == Path(name).read_bytes()
    assert len(pc.compress(field)) < 0.75 * len(pc.compress(field.tobytes()))


def test_numbers_keep_their_places_when_blocks_end_inside_them():
    data = npy((300 + hills(200, 300)).astype("f8"))
    with pc.open(file := io.BytesIO(), "wb") as writer:
        for start in range(0, len(data), 100_003):
            writer.write(data[start : start + 100_003])
            writer.flush()
    assert pc.decompress(file.getvalue()) == data
    assert len(file.getvalue()) < 1.03 * len(pc.compress(data))


@pytest.mark.parametrize(
    "header",
    [
        f"{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape})}}"
        for shape in ("9**99,", f"{2**62}, {2**62}", "-1,", "0,", "'a',", "(" * 500)
    ]
    + ["{'descr': 'O', 'fortran_order': 0, 'shape': ()}", "[]", "{'descr': 'f4,(2,'}", "\0"],
    ids=range(10),
)
def test_a_header_that_lies_costs_nothing_but_bytes(header):
    data = (
        b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header.encode() + bytes(range(256))
    )
    for size in (7, 11, 30, len(data)):
        assert pc.decompress(pc.compress(data[:size])) == data[:size]


def test_a_named_objective_codes_the_numbers_as_they_are(monkeypatch):
    for name in ("floats", "image", "npy"):
        assert layouts_of(pc.compress(SAMPLES[name][1], "huffman"), monkeypatch)[0] == []


def test_dense_weights_get_no_transform(monkeypatch):
    weights = noise(4, 60, 100).sum(0) / 20
    for dtype in ("f2", "f4", "f8", ml_dtypes.bfloat16):
        assert layouts_of(pc.compress(weights.astype(dtype)), monkeypatch)[0] == []


def test_a_wrong_result_of_a_sound_payload_is_caught():
    (record, *_) = records_of(pc.compress(b"\x01\x02"))
    payload = bytes(record.payload()).replace(b"\x01\x02", b"\x01\x03")
    with pytest.raises(pc.CorruptDataError, match="decoded data fails its checksum"):
        pc.decompress(forged(Kind.BYTES, [(DATA, 2, payload)], 1, 3))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ("020b", "upgrade prefixcode"),
        ("0204 00 03", "a sparse part's count is 3"),
        ("0204 00 01 0400 0400 02000000 0100 010107", "a gap runs past"),
        ("0205 03", "number of strides is 3"),
        ("0205 01 00", "a stride is 0"),
        ("0205 01 01 0205", "a part's layout is 5"),
        ("0207 03", "a table's size is 3"),
        ("0207 01 0100 010107 0200 020101", "beyond its table"),
        ("0209 03", "invalid size or width"),
        ("0209 04 0206", "does not suit"),
        ("0209 01 0209", "a part's layout is 9"),
    ],
)
def test_a_decoder_refuses_what_the_format_forbids(parts, message):
    blob = forged(Kind.BYTES, [(DATA, 2, bytes(4) + bytes.fromhex(parts))], 1, 3)
    with pytest.raises(pc.CorruptDataError, match=message):
        pc.decompress(blob)
