"""compress, decompress and open."""

import io
import itertools
from pathlib import Path

import numpy as np
import pytest
import reference_decoder
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import prefixcode as pc
from prefixcode.codec.blocks import BLOCK_SYMBOLS
from prefixcode.codec.records import DATA, Header, Kind, Ledger, read_records

GOLDEN = Path(__file__).parent / "golden"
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


def skewed(size, seed=0):
    return np.random.default_rng(seed).geometric(0.2, size).astype(np.uint8).tobytes()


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


@pytest.mark.parametrize("name", GOLDEN_DATA)
def test_golden_files_and_the_reference_decoder(name):
    data, blob = GOLDEN_DATA[name], (GOLDEN / f"container-1-{name}.pfx").read_bytes()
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


@pytest.mark.parametrize("data", [skewed(300), ["a", "b"] * 9, b""])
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


def records_of(blob):
    offsets = [0, *(record.offset for record in read_records(io.BytesIO(blob).read)), len(blob)]
    return [blob[start:stop] for start, stop in itertools.pairwise(offsets)]


def test_blocks_cannot_be_moved_dropped_or_swapped_in():
    header, first, second, end = records_of(
        pc.compress(b"a" * BLOCK_SYMBOLS + b"b" * BLOCK_SYMBOLS)
    )
    foreign = records_of(pc.compress(b"c" * BLOCK_SYMBOLS))[1]
    for blocks in ([second, first], [first], [first, first], [foreign, second]):
        with pytest.raises(pc.CorruptDataError):
            pc.decompress(b"".join([header, *blocks, end]))


def test_sizes_are_bounded_before_anything_is_decoded():
    header = Header(Kind.BYTES, 1)
    ledger = Ledger(header)
    pieces = [p for k in range(2000) for p in ledger.enter(header.seal(k, DATA, 2**22, [b""]))]
    with pytest.raises(pc.PrefixCodeError, match="8,388,608,000 bytes, above max_size"):
        pc.decompress(b"".join([header.pack(), *pieces, *ledger.end_mark()]), max_size=10**9)
    assert pc.decompress(pc.compress(b"abc"), max_size=3) == b"abc"
    with pytest.raises(pc.PrefixCodeError, match="more than the limit"):
        pc.open(io.BytesIO(pc.compress(b"abc")), max_size=2).read()


def test_a_newer_version_is_named():
    with pytest.raises(pc.CorruptDataError, match="format version 2, newer"):
        pc.decompress(b"\x89PFX\x02" + pc.compress(b"")[5:])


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
    payload = io.BytesIO(next(read_records(io.BytesIO(blob).read)).payload()[4:])
    reference_decoder.varint(payload)
    assert payload.read(1) == b"\2"
    return {value: len(word) for word, value in reference_decoder.table(payload).items()}


def test_a_named_objective_or_a_code_is_kept_exactly():
    data = bytes(RULER)
    for objective in ("huffman", "campbell:1"):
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


def test_the_default_caps_lengths_only_where_it_is_nearly_free():
    def longest(common):
        data = np.repeat(np.arange(256, dtype=np.uint8), common + [60] * (256 - len(common)))
        data = np.random.default_rng(0).permutation(data).tobytes()
        return max(stored_lengths(pc.compress(data)).values())

    assert longest([20_000] * 40 + [1000] * 160) == 12
    assert longest([2**19 >> k for k in range(6)]) > 12


def test_concatenated_streams():
    for parts, whole in ([b"a", b"", b"b"], b"ab"), (["a", "я"], "aя"), ([[1], ["x"]], [1, "x"]):
        assert pc.decompress(b"".join(map(pc.compress, parts))) == whole
    assert pc.decompress(pc.compress(np.eye(2, dtype=int)) * 2).shape == (4, 2)
    with pytest.raises(pc.PrefixCodeError, match="different kinds"):
        pc.decompress(pc.compress(b"a") + pc.compress("a"))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (np.ones(3), {}, "float64"),
        ([object()], {}, "cannot store"),
        (7, {}, "not int"),
        (b"", {"threads": 0}, "threads"),
        (b"", {"code": pc.build([1], radix=3)}, "binary"),
        (b"", {"code": pc.build([1]), "objective": "huffman"}, "not both"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.compress(data, **options)


def test_open_reads_writes_appends_and_seeks(tmp_path):
    path = tmp_path / "log.pfx"
    for mode, line in (("xt", "één\n"), ("at", "two\n")):
        with pc.open(path, mode) as file:
            file.write(line)
    with pc.open(path, "rt") as file:
        assert list(file) == ["één\n", "two\n"]
    with pytest.raises(FileExistsError):
        pc.open(path, "xb")
    with pc.open(io.BytesIO(pc.compress(data := skewed(50_000)))) as file:
        assert (file.seek(-5, io.SEEK_END), file.read()) == (49_995, data[-5:])
        assert (file.seek(7), file.read(3), file.tell()) == (7, data[7:10], 10)


@pytest.mark.parametrize("mode", ["wb", "wt", "ab"])
def test_an_exception_leaves_the_old_file(mode, tmp_path):
    path = tmp_path / "data.pfx"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), pc.open(path, mode, threads=1) as file:
        file.write(("x" if "t" in mode else b"x") * (BLOCK_SYMBOLS + 1))
        raise KeyboardInterrupt
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("data.pfx", b"old")]


def test_a_reader_stays_failed():
    file = pc.open(io.BytesIO(pc.compress(b"abc")[:-1]))
    for _ in range(2):
        with pytest.raises(pc.CorruptDataError):
            file.read()
