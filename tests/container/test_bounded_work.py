"""Forged data with valid checksums costs no more than its size and `max_size` allow."""

import io
import tracemalloc
from functools import partial

import numpy as np
import pytest
import seeded
from seeded import records_of

import prefixcode as pc
from prefixcode import _core
from prefixcode.container import pieces
from prefixcode.container.records import DATA, DESCRIPTION, Kind

forged = partial(seeded.forged, version=3)


def blocks(tag, data):
    return [(tag, r.symbols, r.payload()) for r in records_of(pc.compress(data)) if r.is_block]


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def refusal(blob, max_size, message):
    def work():
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.decompress(blob, max_size=max_size)

    return work


def test_sizes_are_bounded_before_anything_is_decoded():
    blob = forged(Kind.BYTES, [(DATA, 2**22, b"")] * 2000)
    refusal(blob, 10**9, "8,388,608,000 bytes, above max_size")()
    for data in (b"abc", "abc"):
        assert pc.decompress(pc.compress(data), max_size=3) == data
        refusal(pc.compress(data), 2, "above max_size")()
    assert pc.decompress(pc.compress([0] * 10**6), max_size=10**6 + 14) == [0] * 10**6


def test_a_stream_counts_all_its_blocks_and_decodes_none_past_the_limit(monkeypatch):
    assert pc.open(io.BytesIO(pc.compress("яя") * 2), max_size=8).read() == "яяяя".encode()
    with pytest.raises(pc.PrefixCodeError, match="more than the limit, 7 bytes"):
        pc.open(io.BytesIO(pc.compress("яя") * 2), max_size=7).read()
    decoded = []
    monkeypatch.setattr(pieces, "decode_record", lambda record, *_: decoded.append(record))
    with pytest.raises(pc.PrefixCodeError, match="more than the limit"):
        pc.open(io.BytesIO(pc.compress(b"abc") * 50), max_size=7, threads=8).read()
    assert len(decoded) == 2


def test_a_long_word_must_be_paid_for_by_its_own_segment():
    table = _core.write_table(np.array([0, 1], np.uint64), np.array([1, 65535]), 0)
    segment = b"\x02\x02\x02\x00" + table + b"\x01\x01\x00"
    blob = forged(Kind.BYTES, [(DATA, 16_000, bytes(4) + segment * 8000)], version=1)
    refusal(blob, 16_000, "words that its segment does not use")()


@pytest.mark.parametrize("item", [b"[],", b"[[[[]]]],", b"{},", '"Ā",'.encode(), b"1.5,"])
def test_a_description_is_weighed_before_it_is_parsed(item):
    text = b'{"tokens":[' + item * (8_000_000 // len(item)) + b"0]}"
    blob = forged(Kind.TOKENS, blocks(DESCRIPTION, text))
    assert peak_bytes(refusal(blob, len(text), "far above max_size")) < 3 * len(text)


def test_runs_of_tokens():
    description, run = blocks(DESCRIPTION, b'{"tokens":["a"]}'), blocks(DATA, bytes(2**21))
    blob = forged(Kind.TOKENS, description + run * 22)
    assert peak_bytes(refusal(blob, 50_000_000, "far above max_size")) < 100_000
    blob = forged(Kind.TOKENS, description + run)
    assert peak_bytes(lambda: pc.decompress(blob, max_size=3_000_000)) < 11 * 2**21


@pytest.mark.parametrize("data", [b"", b"a", "", []])
def test_many_small_streams(data, monkeypatch):
    monkeypatch.setattr("prefixcode.container.streams._RECORDS_KEPT", 8)
    blob = pc.compress(data) * 1000
    assert pc.decompress(blob) == data * 1000
    assert peak_bytes(lambda: pc.decompress(blob, max_size=99_000, threads=1)) < len(blob) + 9000


@pytest.mark.parametrize("shape", [[10**3000] * 64, [1] * 65, [2**62, 2**62, 0]])
def test_an_absurd_shape(shape):
    text = f'{{"dtype":"|u1","shape":{shape}}}'.encode()
    refusal(forged(Kind.ARRAY, blocks(DESCRIPTION, text)), None, "description")()
