"""DEFLATE's three alphabets, beside zlib."""

import zlib
from collections import Counter
from fractions import Fraction

import numpy as np
import oracle
import pytest
from dynamic_block import ONLY_END, inflate, words
from seeded import FIBONACCI

import prefixcode as pc

STEEP = [2**k for k in range(19)]


def table_of(lengths):
    return [lengths.get(symbol, 0) for symbol in range(max(lengths) + 1)]


@pytest.mark.parametrize("objective", ["huffman", "minimax", "campbell:-2"])
@pytest.mark.parametrize("seed", range(8))
def test_zlib_inflates_a_block_with_all_three_tables(objective, seed):
    random = np.random.default_rng(seed)
    message = random.geometric(0.2, 500).clip(0, 255).tolist()
    # The distance symbols 0 to 3 stand for 1 to 4 back; the literal symbol 285, for 258 bytes.
    backs = random.integers(0, 4, seed).tolist()
    literals = pc.build_deflate(Counter(message + [285] * seed), objective, table="literal")
    distances = pc.build_deflate(Counter(backs), objective, table="distance")
    tables = [literals.lengths.tolist(), distances.lengths.tolist()]
    sent = pc.build_deflate(Counter(tables[0] + tables[1]), objective, table="code-length")
    body = "".join(literals[byte] for byte in message)
    for back in backs:
        body += literals[285] + distances[back]
        for _ in range(258):
            message.append(message[-1 - back])
    assert inflate(*tables, sent.lengths.tolist(), body + literals[256]) == bytes(message)


@pytest.mark.parametrize(
    ("weights", "as_if"),
    [
        ({97: 5, 98: 3, 99: 2}, {97: 5, 98: 3, 99: 2, 256: 1}),
        ({97: 5, 256: 0, 257: 2}, {97: 5, 256: 1, 257: 2}),
        ({97: 0.5, 98: 0.25}, {97: 2, 98: 1, 256: 1}),
        ({97: Fraction(1, 2), 98: Fraction(1, 4)}, {97: 2, 98: 1, 256: 1}),
        ([2**70, 2**71], {0: 2, 1: 4, 256: 1}),
        ({}, {256: 1}),
        (np.zeros(288), {256: 1, 285: 0}),
    ],
)
def test_a_literal_table_gets_its_end_of_block(weights, as_if, caplog):
    lengths = pc.build_deflate(weights, table="literal").lengths.tolist()
    assert lengths == pc.build_deflate(as_if).lengths.tolist()
    assert ["added DEFLATE's end-of-block" in text for text in caplog.messages] == [True]
    assert inflate(lengths) == b""


def test_the_end_of_block_is_not_written_into_the_callers_array():
    weights = np.array([1] * 256 + [0], np.uint64)
    assert pc.build_deflate(weights, table="literal").lengths[256]
    assert weights[256] == 0


@pytest.mark.parametrize(("table", "last"), [("literal", 285), ("distance", 29)])
def test_the_last_symbol_is_zlibs(table, last):
    def send(lengths):
        return inflate(**{f"{table}s": lengths.tolist()})

    base = {256: 1} if table == "literal" else {0: 1}
    assert send(pc.build_deflate(base | {last: 1, last + 2: 0}, table=table).lengths) == b""
    with pytest.raises(zlib.error, match="too many"):
        send(pc.build_deflate(base | {last + 1: 1}).lengths)
    with pytest.raises(pc.PrefixCodeError, match=f"0 to {last}, but not {last + 1}"):
        pc.build_deflate(base | {last + 1: 1}, table=table)


def test_the_code_length_table_has_19_symbols_and_7_bits():
    assert pc.build_deflate(STEEP).lengths.max() == 15
    lengths = pc.build_deflate(STEEP, table="code-length").lengths.tolist()
    assert lengths == pc.code_lengths(STEEP, max_length=7).tolist()
    assert inflate(code_lengths=lengths) == b""
    assert pc.build_deflate(STEEP, table="code-length", max_length=5).lengths.max() == 5
    assert pc.build_deflate({1: 9}, table="code-length").lengths.tolist() == [1, 1] + [0] * 17


@pytest.mark.parametrize("weights", [{}, [], [0], {0: 0.0}, np.zeros(0), iter([0])])
def test_a_distance_table_may_be_empty(weights):
    code = pc.build_deflate(weights, table="distance")
    assert (code.lengths.tolist(), dict(code)) == ([0], {})
    assert code == pc.from_deflate([0])
    assert inflate(distances=code.lengths.tolist()) == b""


@pytest.mark.parametrize("back", [0, 1])
def test_a_lone_distance(back):
    literals = pc.build_deflate({97: 1, 98: 1, 257: 1}, table="literal")
    built = pc.build_deflate({back: 1}, table="distance")
    for distances in (built, pc.from_deflate({back: 1})):
        body = literals.encode([97, 98, 257]).to01() + distances[back] + literals[256]
        tables = literals.lengths.tolist(), distances.lengths.tolist()
        assert inflate(*tables, body=body) == [b"abbbb", b"ababa"][back]


@pytest.mark.parametrize(
    ("weights", "options", "message"),
    [
        ({19: 1}, {"table": "code-length"}, "0 to 18, but not 19"),
        ([0], {"table": "code-length"}, "all the weights are 0"),
        ([1], {"table": "code-length", "max_length": 8}, "from 1 to 7"),
        ([1], {"table": "lengths"}, "'literal', 'distance' or 'code-length'"),
        ([1], {"table": ["literal"]}, "'literal', 'distance' or 'code-length'"),
        ([None], {"table": "distance"}, "real numbers"),
        ("", {"table": "distance"}, "got raw data"),
    ],
)
def test_refusals(weights, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.build_deflate(weights, **options)


@pytest.mark.parametrize(
    ("last", "has_end", "fits"),
    [(29, 0, 1), (30, 0, 0), (99, 0, 0), (257, 0, 0), (285, 1, 1), (286, 1, 0)],
)
def test_with_no_table_a_misfit_gets_a_warning(last, has_end, fits, caplog):
    code = pc.build_deflate({0: 1, last: 1} | ({256: 1} if has_end else {}))
    assert len(code.lengths) == last + 1
    assert ["fit none" in text for text in caplog.messages] == ([] if fits else [True])


def test_from_deflate_orders_codewords_by_symbol():
    code = pc.from_deflate({256: 2, 98: 2, 97: 1})
    assert dict(code) == {97: "0", 98: "10", 256: "11"}
    assert inflate(code.lengths.tolist(), body=code.encode([98, 97, 256]).to01()) == b"ba"
    assert dict(pc.from_deflate({"10": 1, "0x9": 1})) == {"0x9": "0", "10": "1"}


def test_from_deflate_reads_the_fixed_code_but_no_empty_literal_table():
    fixed = [8] * 144 + [9] * 112 + [7] * 24 + [8] * 8
    assert dict(pc.from_deflate(fixed)) == words(fixed)
    for lengths in ([0] * 257, [0.0], [False]):
        with pytest.raises(pc.PrefixCodeError):
            pc.from_deflate(lengths)


@pytest.mark.parametrize(
    ("table", "lengths", "message"),
    [
        ("literal", {256: 1}, None),
        ("literal", {0: 1, 257: 1}, "end-of-block"),
        ("literal", {256: 1, 286: 1}, "but not 286"),
        ("literal", {0: 1, 256: 2}, "complete"),
        ("distance", {29: 1}, None),
        ("distance", {0: 2}, "complete"),
        ("distance", {0: 1, 30: 1}, "but not 30"),
        ("code-length", {0: 1, 1: 1}, None),
        ("code-length", {1: 1}, "complete"),
    ],
)
def test_analyze_refuses_what_zlib_does(cli, table, lengths, message):
    whole = table_of(lengths)
    tables = {f"{table}s": whole}
    if table == "code-length":
        literals = ONLY_END if 0 in lengths else [1] * 257
        tables = {"code_lengths": [*whole, *[0] * 17], "literals": literals, "distances": [1]}
    weights = ",".join(f"{symbol}=1" for symbol in lengths if symbol not in (286, 30))
    arguments = ["analyze", "--weights", weights, "--for", "deflate", "--table", table]
    arguments += ["--lengths", ",".join(map(str, whole))]
    if message is None:
        assert inflate(**tables) == b""
        assert "(optimal)" in cli(*arguments)
    else:
        with pytest.raises(zlib.error, match=r"invalid|too many"):
            inflate(**tables)
        assert message in cli.error(*arguments)


def deflate_block(message, literals, distances):
    """One final dynamic block, as RFC 1951 lays it out."""

    def number(value, width):
        return f"{value:0{width}b}"[::-1]

    all_lengths = [*literals.lengths.tolist(), *distances.lengths.tolist()]
    table = pc.build_deflate(dict.fromkeys(range(19), 0) | Counter(all_lengths), max_length=7)
    order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]
    bits = "1" + number(2, 2) + number(len(literals.lengths) - 257, 5)
    bits += number(len(distances.lengths) - 1, 5) + number(15, 4)
    bits += "".join(number(table.lengths[k], 3) for k in order)
    bits += table.encode(all_lengths).to01() + literals.encode([*message, 256]).to01()
    return int(bits[::-1], 2).to_bytes(len(bits) // 8 + 1, "little")


@pytest.mark.parametrize("objective", ["huffman", "minimax", "campbell:-0.5", "campbell:-2"])
@pytest.mark.parametrize("counts", [FIBONACCI, [1], []], ids=["deep", "one byte", "empty"])
def test_zlib_inflates_our_lengths(objective, counts):
    message = bytes(np.repeat(np.arange(len(counts), dtype=np.uint8) + 65, counts))
    literals = pc.build_deflate({256: 1} | pc.count(message), objective)
    assert oracle.kraft(literals.lengths) == 1
    assert pc.from_deflate(literals.lengths) == literals
    assert zlib.decompress(deflate_block(message, literals, pc.build_deflate([1])), -15) == message


def test_deflate_import():
    assert dict(pc.from_deflate([0, 1])) == {1: "0"}
    for lengths, message in (([1, 2], "complete"), ([2], "complete"), ([1, 16], "15 bits")):
        with pytest.raises(pc.PrefixCodeError, match=message):
            pc.from_deflate(lengths)
