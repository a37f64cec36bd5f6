"""Code.encode and Code.decode, on every CPU path."""

import numpy as np
import pytest
from bitarray import bitarray
from hpack.huffman_constants import REQUEST_CODES_LENGTH
from hypothesis import given
from hypothesis import strategies as st
from seeded import RFC_7541_APPENDIX_C

import prefixcode as pc

pytestmark = pytest.mark.usefixtures("cpu_path")

ALPHABETS = [
    st.integers(0, 255),
    st.integers(-300, 70_000),
    st.integers(-(2**63), 2**64),
    st.characters(),
    st.one_of(st.text(max_size=3), st.binary(max_size=2), st.tuples(st.integers()), st.none()),
]


@st.composite
def codes_and_messages(draw):
    weights = draw(
        st.dictionaries(draw(st.sampled_from(ALPHABETS)), st.integers(1, 10**9), min_size=1)
    )
    options = draw(st.sampled_from([{}, {"alphabetic": True}, {"radix": 3}, {"radix": 256}]))
    code = pc.build(weights, draw(st.sampled_from(["huffman", "campbell:-2"])), **options)
    if code.radix == 2 and (tail := draw(st.sampled_from(["", "1", "01" * 20, "0" * 1000]))):
        code = pc.Code.from_codewords(
            {s: w + tail * (i % 2) for i, (s, w) in enumerate(code.items())}
        )
    return code, draw(st.lists(st.sampled_from(code.symbols))) * draw(st.sampled_from([1, 40]))


@given(codes_and_messages())
def test_round_trip_and_agreement_with_bitarray(case):
    code, message = case
    bits = code.encode(iter(message))
    assert code.decode(bits, into=list) == message
    if code.radix == 2:
        words, theirs = {symbol: bitarray(word) for symbol, word in code.items()}, bitarray()
        theirs.encode(words, message)
        assert bits == theirs
        assert code.decode(bits.tobytes(), count=len(message), into=list) == message
        assert code.decode(bitarray(bits, endian="little"), into=list) == message
        if code.lengths.max() <= 256:
            assert list(bits.decode(words)) == message


@pytest.mark.parametrize("spread", [0.04, 0.2, 0.6])
def test_long_messages_of_bytes(spread):
    data = np.random.default_rng(0).geometric(spread, 300_001).astype(np.uint8).tobytes()
    code = pc.build(pc.count(data, alphabet=range(255)), "campbell:-0.3")
    theirs = bitarray()
    theirs.encode({symbol: bitarray(word) for symbol, word in code.items()}, data)
    assert code.encode(data) == theirs
    assert code.decode(theirs, into=bytes) == data
    with pytest.raises(pc.PrefixCodeError, match="symbol 255 at position 290001"):
        code.encode(data[:290_001] + b"\xff" + data)


def test_a_million_symbols():
    rng = np.random.default_rng(0)
    code, message = pc.build(rng.lognormal(0, 3, 10**6)), rng.integers(0, 10**6, 10**5)
    assert (code.decode(code.encode(message)) == message).all()


def test_what_decode_returns():
    numbers, letters, words = (
        pc.build([2, 1]),
        pc.build({"a": 2, "я": 1}),
        pc.build({"to": 2, "be": 1}),
    )
    bits = bitarray("010")
    assert numbers.decode(bits).dtype == np.uint8
    assert (letters.decode(bits), words.decode(bits)) == ("aяa", ["to", "be", "to"])
    assert (numbers.decode(bits, into=bytes), words.decode(bits, into=str)) == (b"\0\1\0", "tobeto")
    with pytest.raises(pc.PrefixCodeError, match="cannot be joined into bytes"):
        pc.build({300: 1, 1: 1}).decode(bits, into=bytes)


@pytest.mark.parametrize("symbols", [[0, 1, 200], [-1, 0, 1], [-1, 0, 2**40], [0, 1, 2**64 - 1]])
@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", ">u8"])
def test_no_integer_wraps_round_to_a_symbol(symbols, dtype):
    code, limits = pc.build(dict.fromkeys(symbols, 1)), np.iinfo(dtype)
    for value in (
        -56,
        -1,
        200,
        255,
        2**16 - 1,
        2**32 - 1,
        2**32,
        2**32 + 1,
        limits.min,
        limits.max,
    ):
        if limits.min <= value <= limits.max:
            message = np.array([0, value], dtype)
            if value in symbols:
                assert code.encode(message).to01() == code[0] + code[value]
            else:
                with pytest.raises(pc.PrefixCodeError, match=f"symbol {value} at position 1"):
                    code.encode(message)


@pytest.mark.parametrize("radix", [2, 3])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("abz", "'z' at position 2"),
        ("aя", "'я' at position 1"),
        (b"a", "97 at position 0"),
        (["a", 1], "1 at position 1"),
        ([[]], "unhashable"),
        (5, "not int"),
    ],
)
def test_unknown_symbols(data, message, radix):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.build({"a": 1, "b": 1, "z": 0}, radix=radix).encode(data)


@pytest.mark.parametrize("symbols", ["ab", (1000, 2000)])
def test_bad_bits_are_reported_with_their_position(symbols):
    code = pc.Code.from_codewords(dict(zip(symbols, ["0", "110"], strict=True)))
    for bits, options, message in (
        (bitarray("0" * 500 + "11"), {}, r"bit 500 \(symbol 500\) is cut off"),
        (
            bitarray("110" * 200 + "10" + "0" * 500),
            {},
            r"no codeword matches at bit 600 \(symbol 200\)",
        ),
        (b"\0", {"count": 10**18}, "ends at bit 8, after 8 of"),
    ):
        with pytest.raises(pc.CorruptDataError, match=message):
            code.decode(bits, **options)
    with pytest.raises(pc.PrefixCodeError, match="needs count="):
        code.decode(b"\0")
    with pytest.raises(pc.CorruptDataError, match="digit 1 is 256"):
        pc.build([1, 1, 1], radix=3).decode([0, 256])


@pytest.mark.parametrize(("text", "encoded"), RFC_7541_APPENDIX_C.items())
def test_hpack_strings(text, encoded):
    code = pc.Code.from_lengths(REQUEST_CODES_LENGTH)
    bits = code.encode(text.encode())
    assert (bits + bitarray("1" * bits.padbits)).tobytes().hex() == encoded
    assert code.decode(bytes.fromhex(encoded), count=len(text), into=bytes) == text.encode()


@pytest.mark.parametrize("symbols", ["abé", "aя\ud800\udc00", "a🥚", b"a\xff", (97, 300), (-1, 97)])
@pytest.mark.parametrize("size", [0, 1, 65, 5000])
def test_a_short_message_is_coded_as_a_list_of_its_symbols(symbols, size):
    code = pc.build(dict(zip(symbols, range(1, 9), strict=False)))
    message = ((symbols if isinstance(symbols, str | bytes) else b"a") * size)[:size]
    bits = code.encode(message)
    assert bits == code.encode(list(message))
    assert code.decode(bits, into=type(message)) == message
    assert repr(code.decode(bits)) == repr(code.decode(bits.tobytes(), count=size))
