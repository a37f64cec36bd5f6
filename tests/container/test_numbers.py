"""Blocks with no transform: planes, fields and integers."""

import hashlib
import io
import sys
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest
import reference_blocks
import reference_decoder
from seeded import forged, records_of, skewed

import prefixcode as pc
from prefixcode import _core
from prefixcode.container.records import DATA, Kind

GOLDEN = Path(__file__).parents[1] / "golden"
BYTES, FIELDS, INTEGERS, DICTIONARY = range(4)
TYPES = [*"?efdgFDG", ">f2", ">f8", ">c8", ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn]
TYPES += [ml_dtypes.float8_e5m2, ml_dtypes.int4]


def noise(size):
    """The same on every machine, from 0 to 1."""
    return np.frombuffer(hashlib.shake_128(b"").digest(4 * size), "<u4") / 2**32


def bell(size):
    return noise(4 * size).reshape(4, size).sum(0) - 2


# Each with the layout that it must get.
SAMPLES = {
    "chunks": (BYTES, (256 * noise(33_000) ** 2 * noise(66_000)[33_000:]).astype("u1").tobytes()),
    "fields": (FIELDS, (bell(999) / 9).astype("<f4")),
    "bfloat16": (FIELDS, bell(999).astype(ml_dtypes.bfloat16)),
    "complex": (FIELDS, bell(998).view(complex)),
    "lead": (FIELDS, b"x" + (bell(2**15) // 0.5).astype("<f4").tobytes() + b"yz"),
    "integers": (
        INTEGERS,
        ((bell(999) * 2**41).astype("<i8") | (noise(999) * 512).astype("<i8")) + 2**50,
    ),
    "dictionary": (
        DICTIONARY,
        ((600 * noise(6000) * noise(12000)[6000:]) // 1 * 999_983).astype("<u4"),
    ),
}


def layout_of(blob):
    (record,) = (record for record in records_of(blob) if record.tag == DATA)
    payload = io.BytesIO(record.payload()[4 * (record.header.version > 2) :])
    reference_blocks.varint(payload)
    return payload.read(1)[0]


def raw(data):
    return data if isinstance(data, bytes) else data.tobytes()


@pytest.mark.usefixtures("cpu_path")
@pytest.mark.parametrize("name", SAMPLES)
def test_golden_files_and_the_reference_decoder(name):
    (layout, data), blob = SAMPLES[name], (GOLDEN / f"container-2-{name}.pfx").read_bytes()
    result, now = pc.decompress(blob), pc.compress(data)
    assert raw(result) == raw(data) and getattr(result, "dtype", 0) == getattr(data, "dtype", 0)
    for each in {blob, now}:
        values = reference_decoder.decode(each)[2]
        assert (layout_of(each), np.array(values, f"<u{each[6]}").tobytes()) == (layout, raw(data))


@pytest.mark.parametrize("seed", range(4))
def test_every_cpu_path_writes_and_reads_the_same(seed):
    rng = np.random.default_rng(seed)
    for _ in range(60):
        size = int(2 ** rng.uniform(0, 16.5))
        values = rng.lognormal(rng.uniform(0, 9), rng.choice([0.1, 1, 3]), size)
        data = np.minimum(values, 1e18).astype("i8").astype(rng.choice([*"BHiqfd"]))
        objective = rng.choice([None, None, "minimax", "campbell:-2"])
        blob = pc.compress(data, objective)
        _core.force_portable(True)
        try:
            assert pc.compress(data, objective) == blob and raw(pc.decompress(blob)) == raw(data)
        finally:
            _core.force_portable(False)
        assert raw(pc.decompress(blob)) == raw(data)


@pytest.mark.usefixtures("cpu_path")
def test_the_checksum_is_crc32c():
    assert _core.crc32c(b"123456789", 0) == 0xE3069283
    assert _core.crc32c(skewed(5000), 7) == reference_blocks.crc32c(skewed(5000), 7)


@pytest.mark.parametrize("dtype", list(map(np.dtype, TYPES)), ids=str)
@pytest.mark.parametrize("shape", [(), (0, 3), (5,), (40, 30)])
def test_any_bits_of_any_type_come_back(dtype, shape):
    size = int(np.prod(shape)) * dtype.itemsize
    bits = bytes([0x7C, 0x80, 0xFF, 0, 0x7F, 1][int(k)] for k in 6 * noise(size))
    data = np.frombuffer(bits, dtype).reshape(shape)
    result = pc.decompress(pc.compress(data))
    assert (result.dtype, result.shape, result.tobytes()) == (dtype, shape, bits)
    assert result.flags.writeable


def test_a_type_that_cannot_be_made_here_is_named(monkeypatch):
    blob = pc.compress(np.ones(3, ml_dtypes.bfloat16))
    monkeypatch.setitem(sys.modules, "ml_dtypes", None)
    with pytest.raises(pc.PrefixCodeError, match="bfloat16; install"):
        pc.decompress(blob)


@pytest.mark.parametrize(
    ("dtype", "share"), [("f4", 0.85), ("f8", 0.93), (ml_dtypes.bfloat16, 0.69)]
)
def test_numbers_are_found_in_plain_bytes_at_any_offset(dtype, share):
    numbers = (bell(2**17) / 50).astype(dtype).tobytes()
    for lead in range(np.dtype(dtype).itemsize):
        blob = pc.compress(data := bytes(lead) + numbers)
        assert pc.decompress(blob) == data and len(blob) < share * len(data)


def test_a_mask_takes_less_than_a_bit_for_each_number():
    for mask in (np.tril(np.ones((1024, 1024), "f4")).tobytes(), np.tri(1024, dtype=bool)):
        assert len(blob := pc.compress(mask)) < 2**20 / 32 and raw(pc.decompress(blob)) == raw(mask)


def test_compressing_inside_the_search_for_lengths(monkeypatch):
    """A finalizer or a signal handler may do that."""
    data = bell(5000).astype("f4")
    expected = pc.compress(data, "campbell:-2")

    def lengths(counts, objective):
        pc.compress(bell(50_000))
        return pc.code_lengths(counts, objective)

    monkeypatch.setattr("prefixcode.container.models.code_lengths", lengths)
    assert pc.compress(data, "campbell:-2") == expected


@pytest.mark.parametrize(
    ("width", "count", "payload", "message"),
    [
        (1, 2, "0300", "a part's size is 3"),
        (1, 2, "0202", "does not suit its size or width"),
        (2, 1, "0204", "a part's layout is 4"),
        (1, 2, "0200 020161 00", "left over"),
        (1, 2, "0200 0202 01 ed 82", "padding"),
        (1, 2, "0200 0202 01 dd 00", "incomplete"),
        (1, 3, "0300 0302 02 ed03 00", "too many codewords"),
        (1, 9, "0900 0902 01 ed 00", "past the end"),
        (1, 6, "0601 030000", "invalid size or width"),
        (2, 1, "0202 00 0000 010111", "too large for its width"),
        (2, 1, "0203 01 0e 0000 010100 010100 0e 00000000 010101", "beyond its dictionary"),
    ],
)
def test_a_decoder_refuses_what_the_format_forbids(width, count, payload, message):
    blob = forged(
        Kind.TEXT if width > 1 else Kind.BYTES, [(DATA, count, bytes.fromhex(payload))], width, 2
    )
    with pytest.raises(pc.CorruptDataError, match=message):
        pc.decompress(blob)


@pytest.mark.parametrize(("distinct", "bytes_each"), [(50, 0.8), (70_000, 3.3)])
def test_few_values_are_noticed_beside_a_constant_column(distinct, bytes_each):
    rng = np.random.default_rng(0)
    table = rng.integers(2**63, size=distinct)[rng.integers(distinct, size=(2048, 256))]
    table[:, 0] = 0
    assert len(blob := pc.compress(table)) < bytes_each * table.size
    assert np.array_equal(pc.decompress(blob), table)
