"""compress and decompress."""

import array
import io
import itertools
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest
import reference_blocks
import reference_decoder
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from seeded import forged, records_of, skewed

import prefixcode as pc
from prefixcode.container.blocks import BLOCK_SYMBOLS
from prefixcode.container.records import DATA, Kind

GOLDEN = Path(__file__).parents[1] / "golden"
RULER = [(k & -k).bit_length() for k in range(1, 2**14 + 1)]
GOLDEN_DATA = {
    "empty": b"",
    "segments": bytes(RULER) + b"x" * 2**14 + bytes(range(256)),
    "text": "".join("яйцо 🥚"[k % 6] for k in RULER[:500]),
    "array": (np.array(RULER[:600]) * -(2**50)).astype(">i8").reshape(2, 300),
    "tokens": ["1", 1, 1.0, True, b"1", (1, None), "1"] * 30,
}


def same(result, data):
    if isinstance(data, np.ndarray):
        return (result.dtype, result.shape, result.tolist()) == (
            data.dtype,
            data.shape,
            data.tolist(),
        )
    return repr(result) == repr(data)


@pytest.mark.usefixtures("cpu_path")
@given(
    st.one_of(
        st.binary(),
        st.builds(skewed, st.integers(0, 50_000)),
        st.builds(str.__mul__, st.text(st.characters(codec=None)), st.sampled_from([1, 300])),
        st.lists(st.one_of(st.text(), st.integers(), st.floats(), st.booleans(), st.binary())),
        arrays.arrays(
            arrays.integer_dtypes() | arrays.unsigned_integer_dtypes(),
            arrays.array_shapes(min_dims=0, min_side=0, max_side=30),
        ).map(np.transpose),
    ),
    st.sampled_from([None, "huffman", "minimax", "campbell:-2", "dabr:-0.9,-0.5"]),
)
def test_what_went_in_comes_back(data, objective):
    assert same(pc.decompress(pc.compress(data, objective)), data)


@pytest.mark.parametrize(
    ("version", "name"), [(v, n) for v in (1, 2) for n in GOLDEN_DATA if (v, n) != (2, "text")]
)
def test_golden_files_and_the_reference_decoder(version, name):
    data, blob = GOLDEN_DATA[name], (GOLDEN / f"container-{version}-{name}.pfx").read_bytes()
    assert blob[4] == version
    assert same(pc.decompress(blob), data)
    expected = {
        "text": lambda: (1, None, list(map(ord, data))),
        "array": lambda: (
            2,
            {"dtype": ">i8", "shape": [2, 300]},
            data.astype("u8").ravel().tolist(),
        ),
        "tokens": lambda: (
            3,
            {"tokens": ["1", 1, 1.0, True, {"bytes": "31"}, {"tuple": [1, None]}]},
            [0, 1, 2, 3, 4, 5, 0] * 30,
        ),
    }.get(name, lambda: (0, None, list(data)))()
    assert reference_decoder.decode(blob) == reference_decoder.decode(pc.compress(data)) == expected


@pytest.mark.parametrize("data", [skewed(300), ["a", "b"] * 9, b"", "яйцо" * 9])
def test_every_truncation_and_flipped_bit_is_caught(data):
    blob = pc.compress(data)
    cut = (blob[:size] for size in range(len(blob)))
    flipped = (
        blob[:i] + bytes([blob[i] ^ 1 << k]) + blob[i + 1 :]
        for i in range(len(blob))
        for k in range(8)
    )
    for damaged in itertools.chain(cut, flipped, [blob + b"\0", blob + blob[:3]]):
        with pytest.raises(pc.CorruptDataError):
            pc.decompress(damaged, max_size=1000)
        if isinstance(data, bytes):
            with pytest.raises(pc.CorruptDataError):
                pc.open(io.BytesIO(damaged)).read()


def pieces_of(blob):
    offsets = [0, *(record.offset for record in records_of(blob)), len(blob)]
    return [blob[start:stop] for start, stop in itertools.pairwise(offsets)]


def test_blocks_cannot_be_moved_dropped_or_swapped_in():
    blob = pc.compress(b"a" * BLOCK_SYMBOLS + b"b" * BLOCK_SYMBOLS)
    header, first, mark, second, *ending = pieces_of(blob)
    foreign = pieces_of(pc.compress(b"c" * BLOCK_SYMBOLS))[1]
    for blocks in (
        [second, mark, first],
        [first],
        [first, mark],
        [first, second],
        [first, mark, first],
        [foreign, mark, second],
    ):
        with pytest.raises(pc.CorruptDataError):
            pc.decompress(b"".join([header, *blocks, *ending]))


def test_a_newer_version_is_named():
    with pytest.raises(pc.CorruptDataError, match="format version 4, newer"):
        pc.decompress(b"\x89PFX\x04" + pc.compress(b"")[5:])


@pytest.mark.usefixtures("cpu_path")
@pytest.mark.parametrize("size", [2 * BLOCK_SYMBOLS + 5, 2**25])
def test_the_same_bytes_at_any_thread_count_and_from_a_stream(size):
    data = (skewed(2**19) * 64)[:size]
    blob = pc.compress(data, threads=1)
    with pc.open(buffer := io.BytesIO(), "wb", threads=2) as file:
        file.writelines(data[i : i + 700_001] for i in range(0, size, 700_001))
    assert blob == pc.compress(data, threads=3) == buffer.getvalue()
    assert data == pc.decompress(blob, threads=3) == pc.open(io.BytesIO(blob), threads=3).read()


def test_noise_is_stored_and_changing_statistics_get_new_tables():
    noise = np.random.default_rng(0).bytes(100_000)
    assert len(pc.compress(noise)) < len(noise) + 70
    assert len(pc.compress(b"ab" * 2**14 + b"cd" * 2**14)) < 2**16 / 8 + 200


def stored_lengths(blob):
    payload = io.BytesIO(records_of(blob)[0].payload()[4:])
    if blob[4] == 3:
        for kind in (0, 2):  # of the part, and of its segment
            reference_blocks.varint(payload)
            assert payload.read(1)[0] == kind
        return reference_blocks.byte_lengths(payload)
    reference_blocks.varint(payload)
    assert payload.read(1) == b"\2"
    return {value: len(word) for word, value in reference_blocks.table(payload).items()}


def test_a_named_objective_or_a_code_is_kept_exactly():
    data = bytes(RULER)
    for objective in ("huffman", "campbell:1", "minimax", "minimax:2", "campbell:-2", "nath:300"):
        code = pc.build(pc.count(data), objective)
        expected = {symbol: len(word) for symbol, word in code.items()}
        assert stored_lengths(pc.compress(data, objective)) == expected
    code = pc.Code.from_codewords({"a": "1", "b": "0" * 70, "c": "01"})
    blob = pc.compress(b"a" * 999 + b"b", code=code)
    assert (stored_lengths(blob), pc.decompress(blob)) == ({97: 1, 98: 70}, b"a" * 999 + b"b")
    for data in ("aaaz", list("aaaz"), b"aaaz", np.array([-5] * 3 + [7])):
        known = pc.build({-5: 1}) if isinstance(data, np.ndarray) else code
        assert same(pc.decompress(pc.compress(data[:3], code=known)), data[:3])
        for start in (0, 3):
            with pytest.raises(
                pc.PrefixCodeError, match=f"at position {3 - start} has no codeword"
            ):
                pc.compress(data[start:], code=known)


def test_concatenated_streams():
    for parts, whole in ([b"a", b"", b"b"], b"ab"), (["a", "я"], "aя"), ([[1], ["x"]], [1, "x"]):
        assert pc.decompress(b"".join(map(pc.compress, parts))) == whole
    assert pc.decompress(pc.compress(np.eye(2, dtype=int)) * 2).shape == (4, 2)
    with pytest.raises(pc.PrefixCodeError, match="different kinds"):
        pc.decompress(pc.compress(b"a") + pc.compress("a"))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (np.ones(3), {"code": pc.build([1])}, "its dtype is a NumPy integer"),
        (np.ones(3, bool), {"code": pc.build([1, 1])}, "its dtype is a NumPy integer"),
        (pd.array([2**60 + 1, None], dtype="Int64"), {}, "missing"),
        (pd.Index([2**60 + 1, None], dtype="Int64"), {}, "missing"),
        (pd.Categorical([2**60 + 1, None]), {}, "missing"),
        (np.zeros(3, "M8[s]"), {}, "datetime64"),
        ([object()], {}, "cannot store"),
        (7, {}, "not int"),
        (pd.DataFrame({"a": ["x"], "n": [1]}), {}, "DataFrame"),
        (pd.Series([1, None], dtype="Int64"), {}, "Series"),
        (pd.DataFrame({"a": [0.5], "n": [2**60 + 1]}), {}, "DataFrame"),
        (np.ma.array([1, 2], mask=[0, 1]), {}, "masked"),
        (bitarray("101"), {}, "bitarray"),
        (MappingProxyType({"a": 1}), {}, "mappingproxy"),
        ({1, 2}, {}, "set"),
        ([np.datetime64(5, "ns")], {}, "datetime64"),
        ([(np.timedelta64(5, "ns"),)], {}, "timedelta64"),
        (list(np.zeros(1, "i1,i1")), {}, "void"),
        (b"", {"threads": 0}, "threads"),
        (b"", {"code": pc.build([1], radix=3)}, "binary"),
        (b"", {"code": pc.build([1]), "objective": "huffman"}, "not both"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.compress(data, **options)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (np.bytes_(b"abc"), b"abc"),
        (np.str_("abc"), "abc"),
        (bytearray(b"abc"), b"abc"),
        (memoryview(b"abcd")[::2], b"ac"),
        (array.array("h", [-1, 2]), np.array([-1, 2], "h")),
        (array.array("d", [0.5]), [0.5]),
        (pd.DataFrame({"a": [0.5]}), np.array([[0.5]])),
        (pd.Series([3, 1]), np.array([3, 1])),
        (iter([np.int8(1), np.bool_(1), np.float32(1), np.str_("1")]), [1, True, 1.0, "1"]),
        ([np.bytes_(b"a\0")], [b"a\0"]),
        ({"a": 1}.items(), [("a", 1)]),
    ],
)
def test_kindred_types_come_back_as_the_plain_one(data, expected):
    assert same(pc.decompress(pc.compress(data)), expected)


def test_equal_tokens_of_different_types_share_a_word():
    for tokens in ([0, 0.0, 1.5], [0, 0.0, -0.0, False, 1.5] * 99):
        assert same(pc.decompress(pc.compress(tokens, code=pc.build(pc.count(tokens)))), tokens)


@pytest.mark.parametrize("make", [bytearray, lambda data: np.frombuffer(data, "u2").copy()])
def test_data_that_changes_meanwhile_still_gives_a_sound_blob(make, monkeypatch):
    data, before = make(skewed(5000)), make(skewed(5000))

    def change_then_choose(counts, objective=None):
        if objective:  # the data's own counts, not the description's
            data[:9] = [255] * 9
        return pc.code_lengths(counts)

    monkeypatch.setattr("prefixcode.container.models.code_lengths", change_then_choose)
    assert bytes(pc.decompress(pc.compress(data, "campbell:-2"))) == bytes(before) != bytes(data)


def test_a_position_counts_the_blocks_before_it():
    with pytest.raises(pc.PrefixCodeError, match=f"at position {BLOCK_SYMBOLS + 3} has no"):
        pc.compress(bytes(BLOCK_SYMBOLS + 3) + b"z", code=pc.build([1, 1]))


def test_a_block_is_checked_again_after_decoding():
    payload = records_of(pc.compress(b"abc", code=pc.build(pc.count(b"abc"))))[0].payload()
    assert pc.decompress(forged(Kind.BYTES, [(DATA, 3, payload)], version=1)) == b"abc"
    for wrong, message in ((payload[:-1] + b"d", "decoded data fails"), (payload + b"d", "left")):
        with pytest.raises(pc.CorruptDataError, match=message):
            pc.decompress(forged(Kind.BYTES, [(DATA, 3, wrong)], version=1))


def test_a_decoder_refuses_what_the_format_forbids():
    text = b"a" * 400 + b"b"
    coded = records_of(pc.compress(text, code=pc.build(pc.count(text))))[0].payload()
    description, data = ((r.tag, r.symbols, r.payload()) for r in records_of(pc.compress([1]))[:2])
    beyond_unicode = records_of(pc.compress(np.array([0x110000], "u4")))[1].payload()
    for blob, message in (
        (
            forged(Kind.BYTES, [(DATA, 401, coded[:-1] + bytes([coded[-1] | 1]))], version=1),
            "do not match",
        ),
        (forged(Kind.TOKENS, [data, description]), "invalid tag"),
        (forged(Kind.BYTES, [description]), "invalid tag"),
        (
            forged(Kind.TEXT, [(DATA, 1, beyond_unicode)], width=4, version=3),
            "outside the Unicode range",
        ),
    ):
        with pytest.raises(pc.CorruptDataError, match=message):
            pc.decompress(blob)


def test_a_word_too_long_for_the_format_is_not_written():
    data, code = bytes(200_000) + b"\1", pc.Code.from_lengths([1, 2**16])
    assert pc.decompress(pc.compress(data, code=code)) == data


def test_arrays_of_different_types_are_not_joined():
    with pytest.raises(pc.PrefixCodeError, match="different kinds"):
        pc.decompress(pc.compress(np.zeros(1, "i1")) + pc.compress(np.array([300], "i2")))
