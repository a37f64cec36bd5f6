"""Weights and objectives: what is refused, and the odd cases that must work."""

import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import oracle
import pandas as pd
import pytest
from bitarray import bitarray
from seeded import INF

import prefixcode as pc

OBJECTIVES = ["huffman", "campbell:0.5", "nath:2", "minimax", "minimax:1", "nath:-0.5"]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([], "no weights"),
        ({}, "no weights"),
        ([0, 0], "all the weights are 0"),
        ([0.0, -0.0], "all the weights are 0"),
        ({"a": 1, "b": -2}, "'b' has the weight -2: weights must not be negative"),
        (np.array([3, -1], np.int8), "symbol 1 has the weight -1"),
        ([1, -(10**30)], "not be negative"),
        ([1.0, float("nan")], "must be finite"),
        ([1, INF], "must be finite"),
        ([Decimal("NaN"), 1], "must be finite"),
        ([Decimal("1e999999999"), 1], "exponent within"),
        (np.ones((2, 2)), "one-dimensional"),
        ([[1, 2], [3, 4]], "one-dimensional"),
        (["1", "2"], "real numbers"),
        ([1, None], "real numbers"),
        ([1j, 2], "real numbers"),
        ("text", r"count\(\)"),
        ({1, 2}, "not set"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        (pd.Series([1, 2], index=["a", "a"]), "'a' more than once"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.code_lengths(weights)


@pytest.mark.parametrize(
    "text", ["hufman", "campbell", "nath:x", "nath:nan", "dabr:-2,0", "dabr:1", "nath:-inf", 3]
)
def test_bad_objectives(text):
    with pytest.raises(pc.PrefixCodeError):
        pc.code_lengths([1, 2], text)


@pytest.mark.parametrize("text", [*OBJECTIVES, "dabr:-0.5,1e-12", "minimax:inf"])
def test_objectives_round_trip(text):
    objective = pc.analyze([1, 1], [1, 1], text).objective
    assert str(objective) == text
    assert pickle.loads(pickle.dumps(objective)) == objective


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_one_symbol(objective):
    code = pc.build({"a": 0, "b": 5}, objective)
    assert (dict(code), code.lengths.tolist(), code.symbols) == ({"b": "0"}, [0, 1], ("a", "b"))
    assert pc.analyze({"a": 0, "b": 5}, code, objective).redundancy == 1


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_kind_of_array_gives_one_result_and_is_left_alone(objective):
    plain = [100, 0, 120, 127, 3, 90, 90, 1]
    expected = pc.code_lengths(plain, objective).tolist()
    arrays = [
        np.array(plain, dtype) for dtype in ("i1", "u1", ">i4", "u8", "f2", "f4", "f8", "g", "O")
    ]
    arrays += [np.repeat(plain, 2)[::2], np.array(plain[::-1])[::-1]]
    arrays.append(np.frombuffer(b"\0" + np.array(plain).tobytes(), int, offset=1))
    for array in arrays:
        array.flags.writeable = False
        assert pc.code_lengths(array, objective).tolist() == expected
        assert array.tolist() == plain
    for other in (iter(plain), pd.Series(plain), Counter(dict(enumerate(plain)))):
        assert pc.code_lengths(other, objective).tolist() == expected


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("weight", [1.7e308, 5e-324, 2**64 - 1, 10**400])
def test_equal_extremes_give_a_balanced_tree(objective, weight):
    assert pc.code_lengths([weight] * 4, objective).tolist() == [2, 2, 2, 2]


def test_mixed_exact_numbers_and_unwieldy_denominators():
    assert (
        pc.code_lengths([Decimal("1.3"), Fraction(9, 10), Decimal("0.9"), Fraction(2, 5)]).max()
        == 2
    )
    harmonic = [Fraction(1, 10**50 + k) for k in range(256)]
    assert set(pc.code_lengths(harmonic)) == set(pc.code_lengths(harmonic, "nath:1")) == {8}


def test_symbols_need_no_order():
    weights = {1: 1, "1": 1, (1, 2): 1, None: 1}
    assert list(pc.build(weights).values()) == ["00", "01", "10", "11"]
    assert pc.build(pd.Series([3, 1], index=["x", "y"])).symbols == ("x", "y")


def test_a_tree_100_000_deep(tmp_path):
    weights = np.arange(100_001, 0, -1)
    for objective in ("campbell:-2", "dabr:-1,1"):
        code = pc.build(weights, objective)
        assert code.lengths.tolist() == [*range(1, 100_001), 100_000]
    assert code[99_999] == "1" * 99_999 + "0"
    assert pc.analyze(weights, code, "campbell:-2").kraft_sum == 1
    assert code.decode(code.encode([100_000, 0, 77_777])).tolist() == [100_000, 0, 77_777]
    pc.save(code, tmp_path / "deep.json")
    assert pc.load(tmp_path / "deep.json") == code == pickle.loads(pickle.dumps(code))
    with pytest.raises(pc.PrefixCodeError, match="can be written out"):
        code.items()
    assert oracle.kraft(pc.code_lengths([2**k for k in range(3000)])) == 1


def test_count():
    assert pc.count(np.array([[-128, 127], [127, 0]], np.int8)) == {-128: 1, 0: 1, 127: 2}
    assert pc.count(np.repeat(np.array([-128, 127], np.int8), 20)) == {-128: 20, 127: 20}
    assert pc.count(np.array([2**64 - 1, 0], np.uint64)) == {0: 1, 2**64 - 1: 1}
    assert pc.count("я\ud800я") == {"я": 2, "\ud800": 1}
    assert list(pc.count(iter(["b", "a", "b"])).items()) == [("b", 2), ("a", 1)]
    assert pc.count(b"") == {}
    with pytest.raises(pc.PrefixCodeError, match="'c', which is not in the alphabet"):
        pc.count("abc", alphabet="ab")
    with pytest.raises(pc.PrefixCodeError, match="unhashable"):
        pc.count([[1]])


def test_count_sees_the_values_or_refuses():
    assert pc.count(bitarray("101")) == {0: 1, 1: 2}
    assert pc.count(np.bytes_(b"aa")) == {97: 2}
    assert list(pc.count(np.array([np.nan, 1, np.nan])).values()) == [2, 1]
    for times in (np.array([5, 5], "M8[ns]"), np.array([5, 5], "m8[ns]")):
        assert repr(pc.count(times)) == repr({times[0]: 2})
        code = pc.build(pc.count(times))
        assert repr(code.decode(code.encode(times))) == repr(list(times))
    for data in (pd.DataFrame({"a": ["x"], "n": [1]}), {"a": 5}):
        with pytest.raises(pc.PrefixCodeError, match=type(data).__name__):
            pc.count(data)
