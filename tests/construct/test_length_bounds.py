"""Bounds on each symbol's length, judged by exhaustive search."""

import _thread
import itertools
import math
import random
import re
import signal
import threading
from fractions import Fraction
from functools import partial

import numpy as np
import oracle
import pytest
from dynamic_block import inflate

import prefixcode as pc
from prefixcode.construct import bounded, bounded_search
from prefixcode.construct.options import Options
from prefixcode.weights.checked import as_weights

KNOWN = [20, 17, 6, 3, 2, 2, 2, 1, 1, 1]
ZIPF = [10**6 // k for k in range(1, 287)]
POINTS = [
    (0, 0),
    (math.inf, 0.5),
    (0, 2),
    (0, 300),
    (0, math.inf),
    (1.5, math.inf),
    (math.inf, -0.5),
    (0, -1e-9),
    (math.inf, -1),
    (5, -3),
    (-0.75, -0.5),
    (-0.5, -0.5),
]
COSTS = {
    "square": lambda n: n * n,
    "late": lambda n: max(n - 3, 0),
    "step": lambda n: n + 5 * (n > 3),
    "flat": lambda n: min(n, 3),
    "root": math.sqrt,
}
CASES = 15  # for each objective and method
NUMBERS = [int, int, float, lambda w: w << 70, lambda w: Fraction(w, 7)]


def random_case(rng):
    """Weights with ties, and bounds that often bind and sometimes leave no code."""
    size, number = rng.randint(2, 6), rng.choice(NUMBERS)
    weights = [number(rng.randint(1, rng.choice([4, 60]))) for _ in range(size)]
    bounds = {}
    for symbol in rng.sample(range(size), rng.randint(1, size)):
        least, greatest = sorted([rng.randint(1, 4), rng.randint(1, 5)])
        bounds[symbol] = rng.choice([(least, None), (None, greatest), (least, greatest)])
    return weights, bounds


def random_options(rng):
    return {
        "radix": rng.choice([2, 2, 2, 3, 4]),
        "min_length": rng.choice([None, None, None, 2]),
        "max_length": rng.choice([None, None, 3, 4]),
    }


def all_codes(size, bounds, radix=2, min_length=None, max_length=None, complete=False):
    """Every list of lengths within the bounds, up to 6, in which no codeword can be shortened."""
    spans = []
    for symbol in range(size):
        least, greatest = bounds.get(symbol, (None, None))
        spans.append(
            range(max(least or 1, min_length or 1), min(greatest or 6, max_length or 6) + 1)
        )
    partial = [((), radix**6)]
    for span in spans:
        partial = [
            ((*code, n), spare - radix ** (6 - n))
            for code, spare in partial
            for n in span
            if spare >= radix ** (6 - n)
        ]
    return [
        code
        for code, spare in partial
        if not spare
        or (
            not complete
            and all(
                n == span[0] or (radix - 1) * radix ** (6 - n) > spare
                for n, span in zip(code, spans, strict=True)
            )
        )
    ]


def assert_best(build, codes, score):
    if not codes:
        with pytest.raises(pc.PrefixCodeError, match=r"length bounds|too small"):
            build()
        return None
    lengths = tuple(build().tolist())
    assert lengths in codes
    assert oracle.close(score(lengths), min(map(score, codes)))
    return lengths


@pytest.fixture(params=["as it is", "by groups", "by room", "short reach"])
def method(request, monkeypatch):
    """Small cases would otherwise reach only some of the searches."""
    if request.param == "by groups":
        monkeypatch.setattr(bounded_search, "_room_steps", lambda *_: math.inf)
    if request.param == "by room":
        monkeypatch.setattr(bounded_search, "_room_steps", lambda *_: 0)
    if request.param == "short reach":
        monkeypatch.setattr(bounded, "_FIRST_REACH", 0)
    return request.param


@pytest.mark.parametrize(("b", "d"), POINTS)
def test_every_objective(b, d, method):
    rng = random.Random(f"{b} {d} {method}")
    for _ in range(CASES):
        (weights, bounds), options = random_case(rng), random_options(rng)
        codes = all_codes(len(weights), bounds, **options)
        build = partial(
            pc.code_lengths, weights, pc.Objective(b, d), length_bounds=bounds, **options
        )
        lengths = assert_best(build, codes, oracle.scorer(weights, b, d, options["radix"]))
        if lengths and (b, d) == (0, math.inf):
            peaks = partial(oracle.peaks, weights, radix=options["radix"])
            assert peaks(lengths)[0] == min(map(peaks, codes))[0]


@pytest.mark.parametrize("name", COSTS)
def test_any_cost(name, method):
    rng, cost = random.Random(name + method), COSTS[name]
    for _ in range(CASES):
        (weights, bounds), options = random_case(rng), random_options(rng)
        assert_best(
            partial(pc.code_lengths, weights, cost=cost, length_bounds=bounds, **options),
            all_codes(len(weights), bounds, **options),
            partial(total_cost, weights, cost),
        )


def total_cost(weights, cost, lengths):
    return sum(Fraction(w) * Fraction(cost(n)) for w, n in zip(weights, lengths, strict=True))


def deflate_lengths(*arguments, **options):
    return pc.build_deflate(*arguments, **options).lengths


@pytest.mark.parametrize(("b", "d"), POINTS)
@pytest.mark.parametrize("method", ["by groups", "by room"], indirect=True)
def test_complete_codes(b, d, method):
    rng = random.Random(f"{b} {d} {method}")
    for _ in range(CASES):
        weights, bounds = random_case(rng)
        assert_best(
            partial(deflate_lengths, weights, pc.Objective(b, d), length_bounds=bounds),
            all_codes(len(weights), bounds, complete=True),
            oracle.scorer(weights, b, d),
        )


def test_known_values():
    assert KNOWN @ pc.code_lengths(KNOWN, length_bounds={9: (None, 2)}) == 154
    assert KNOWN @ pc.code_lengths(np.array(KNOWN), length_bounds={0: (3, None)}) == 152


@pytest.mark.parametrize("objective", ["huffman", "nath:1.5", "minimax", "campbell:-0.3"])
@pytest.mark.parametrize("limit", [9, 11])
@pytest.mark.parametrize("radix", [2, 3])
def test_the_same_bounds_for_all_are_a_length_limit(objective, limit, radix):
    limit -= 3 * (radix - 2)
    bounds = dict.fromkeys(range(len(ZIPF)), (3, limit))
    lengths = pc.code_lengths(ZIPF, objective, radix=radix, length_bounds=bounds)
    limits = {"min_length": 3, "max_length": limit}
    assert pc.analyze(ZIPF, lengths, objective, radix=radix, **limits).gap == 0


@pytest.mark.parametrize("objective", ["huffman", "minimax", "campbell:-0.1", "campbell:-2"])
def test_one_bit_for_a_symbol_leaves_the_others_their_own_code(objective):
    """Deep trees, where the last level stands for all below it."""
    weights = [1, *(int(1.7**k) for k in range(60))]
    lengths = pc.code_lengths(weights, objective, length_bounds={0: (1, 1)})
    assert lengths[0] == 1 and lengths.max() > 30
    assert pc.analyze(weights[1:], lengths[1:] - 1, objective).gap == 0
    # Far bounds are left out at first, and this one binds.
    lengths = pc.code_lengths(weights, objective, length_bounds={0: (1, 1)}, max_length=30)
    assert pc.analyze(weights[1:], lengths[1:] - 1, objective, max_length=29).gap == 0


@pytest.mark.parametrize("name", COSTS)
def test_the_same_with_a_cost(name):
    weights, cost = [1, *(3**k for k in range(36))], COSTS[name]
    lengths = pc.code_lengths(weights, cost=cost, length_bounds={0: (1, 1)})
    assert lengths[0] == 1
    assert pc.analyze(weights[1:], lengths[1:] - 1, cost=lambda n: cost(n + 1)).gap == 0


@pytest.mark.parametrize("objective", ["huffman", "nath:2", "minimax", "campbell:-0.5"])
def test_a_very_long_least_length_still_takes_room(objective):
    lengths = pc.code_lengths([9, 5, 3], objective, length_bounds={0: (128, None)})
    assert lengths.tolist() == [128, 1, 2]


@pytest.mark.parametrize("ties", ["bottom", "top"])
def test_bounds_that_do_not_bind_change_nothing(ties):
    usual = pc.code_lengths(KNOWN, ties=ties).tolist()
    exact = {symbol: (n, n) for symbol, n in enumerate(usual)}
    for bounds in {}, {0: (None, None)}, {1: [0, 10**30]}, exact:
        assert pc.code_lengths(KNOWN, ties=ties, length_bounds=bounds).tolist() == usual


@pytest.mark.parametrize("objective", ["huffman", "minimax", "nath:1", "campbell:-0.2"])
def test_nor_do_they_under_a_limit_that_binds(objective):
    rng = random.Random(objective)
    for _ in range(30):
        weights = [1 + int(rng.lognormvariate(1, 2)) for _ in range(40)]
        usual = pc.code_lengths(weights, objective, max_length=6).tolist()
        bounds = {symbol: (usual[symbol],) * 2 for symbol in rng.sample(range(40), 3)}
        lengths = pc.code_lengths(weights, objective, max_length=6, length_bounds=bounds)
        assert lengths.tolist() == usual


def test_a_tree_as_deep_as_it_has_leaves():
    size = 200_000
    lengths = pc.code_lengths(np.arange(size, 0, -1), "minimax:-1", length_bounds={1: (1, 1)})
    assert lengths.tolist() == [2, 1, *range(3, size), size - 1]


def test_the_first_of_equal_weights_is_never_longer():
    for objective in "huffman", "campbell:-0.5", "dabr:-0.75,-0.5":
        lengths = pc.code_lengths([1] * 7, objective, length_bounds={6: (1, 1)}).tolist()
        assert lengths[:6] == sorted(lengths[:6])


def test_symbols_weights_of_zero_and_a_lone_symbol():
    weights = {"a": 9, "z": 0, 7: 3, ("EOB",): 1}
    bounds = {"z": (1, 1), ("EOB",): np.array([1, 1]), np.int64(7): (None, np.uint8(5))}
    code = pc.build(weights, length_bounds=bounds)
    assert dict(code) == {"a": "10", 7: "11", ("EOB",): "0"}
    nodes = pc.code_tree(weights, length_bounds=bounds, canonical=True)["nodes"]
    assert {node["symbol"]: node["codeword"] for node in nodes if "symbol" in node} == dict(code)
    assert dict(pc.build([0, 5], length_bounds={1: (3, 4)})) == {1: "000"}


@pytest.mark.parametrize("objective", ["huffman", "minimax", "campbell:-0.5"])
@pytest.mark.parametrize(
    "bounds",
    [
        {0: (2, 2), "EOB": (None, 12)},
        {**dict.fromkeys(range(100, 144), (None, 8)), "0x1": (3, 3)},
        {0: (15, 15), 1: (14, None), 2: (13, 14)},
    ],
)
def test_zlib_inflates_a_bounded_table(objective, bounds):
    code = pc.build_deflate(ZIPF[:256], objective, table="literal", length_bounds=bounds)
    for name, (least, greatest) in bounds.items():
        symbol = {"EOB": 256, "0x1": 1}.get(name, name)
        assert (least or 1) <= len(code[symbol]) <= (greatest or 15)
    body = "".join(code[symbol] for symbol in range(257))
    assert inflate(code.lengths.tolist(), body=body) == bytes(range(256))


def test_deflate_pays_for_a_complete_code():
    weights, bounds = [9, 5, 4, 4, 4], {0: (4, None)}
    assert oracle.kraft(pc.code_lengths(weights, length_bounds=bounds)) < 1
    assert deflate_lengths(weights, length_bounds=bounds).tolist() == [4, 1, 2, 3, 4]


def test_one_set_of_bounds_serves_every_block():
    bounds = {0: (2, 2), 29: (None, 3)}
    assert deflate_lengths({}, table="distance", length_bounds=bounds).tolist() == [0]
    assert deflate_lengths({2: 1}, table="distance", length_bounds=bounds).tolist() == [0, 1, 1]


def test_a_given_code_is_checked():
    weights = as_weights({"a": 3, "b": 0, "c": 1})
    bounds = Options(length_bounds={"b": (1, 1), "c": (2, 3)}).checked_bounds
    bounds.check(weights, np.array([1, 2, 2]))
    with pytest.raises(pc.PrefixCodeError, match="'c' has a codeword of length 1, but its bounds"):
        bounds.check(weights, np.array([1, 0, 1]))


@pytest.mark.parametrize(
    ("bounds", "options", "message"),
    [
        (
            [(1, 2)],
            {},
            "length_bounds must be a mapping from symbols to (minimum, maximum), not list",
        ),
        ({0: 2}, {}, "of symbol 0 must be a pair (minimum, maximum), such as (2, 2) or"),
        ({0: "12"}, {}, "must be a pair"),
        ({0: (1, 2, 3)}, {}, "must be a pair"),
        ({0: (1.0, 2)}, {}, "the minimum length of symbol 0 must be a whole number from 0 to 128"),
        ({0: (129, None)}, {}, "from 0 to 128, not 129"),
        ({0: (-1, None)}, {}, "from 0 to 128, not -1"),
        ({1: (1, 2), 0: (True, 2)}, {}, "not True"),
        (
            {0: (None, 0)},
            {},
            "the maximum length of symbol 0 must be a whole number of at least 1",
        ),
        ({0: (3, 2)}, {}, "the minimum length of symbol 0, 3, is above its maximum, 2"),
        ({10: (1, 2)}, {}, "10, which is not among the weights: their symbols are the integers 0"),
        ({-1: (1, 2)}, {}, "the symbol -1, which is not among"),
        ({"0": (1, 2)}, {}, "the symbol '0', which is not among"),
        ({0: (1, 2)}, {"max_length": 0}, "a length limit of 0 is too small for 10 symbols"),
        ({0: (1, 2)}, {"alphabetic": True}, "for length bounds with an alphabetic code"),
        ({0: (1, 2)}, {"allowed_lengths": [2, 5]}, "with a list of allowed lengths"),
        ({0: (5, None)}, {"max_length": 4}, "0 ask for at least 5, but the length limit is 4"),
        ({0: (5, 6)}, {"cost": [1, 2, 3, 4]}, "ask for 5 to 6, but the list of costs ends at 4"),
        (
            {0: (None, 2)},
            {"min_length": 3},
            "at most 2, but the minimum length for all symbols is 3",
        ),
        (
            {0: (1, 1), 1: (None, 1), 2: (None, 9)},
            {},
            "at their maximum lengths, 0, 1 (length 1) take 1, which leaves no room for the other "
            "8 symbols; raise one of these bounds",
        ),
        (
            {5: (1, 1), 6: (2, 2), 7: (3, 3), 8: (2, 2)},
            {"objective": "campbell:-1"},
            "5 (length 1) and 6, 8 (length 2) take 1, which",
        ),
        (
            {0: (1, 1)},
            {"max_length": 4},
            "0 (length 1) takes 1/2, and the other 9 symbols at the length limit of 4 another 9/16",
        ),
        (
            dict.fromkeys(range(10), (1, 2)),
            {"radix": 3},
            "0, 1, 2, 3 and 5 more (length 2) take 1,",
        ),
        (
            {k: (None, min(k + 1, 6)) for k in range(7)},
            {"cost": math.sqrt},
            "and 3 (length 4) and 3 more (up to length 6) take 1,",
        ),
    ],
)
def test_errors(bounds, options, message):
    with pytest.raises(pc.PrefixCodeError, match=re.escape(message)):
        pc.code_lengths(KNOWN, length_bounds=bounds, **options)


def test_an_unknown_symbol_is_shown_its_look_alike():
    with pytest.raises(pc.PrefixCodeError, match="not among the weights; did you mean '7'"):
        pc.build({"7": 1, "x": 2}, length_bounds={7: (1, 1)})


@pytest.mark.parametrize(
    ("weights", "bounds", "message"),
    [
        ([3, 2, 1], {0: (1, 1), 1: (1, 1)}, "leaves no room for the other symbol"),
        (
            [3, 2],
            {0: (2, None)},
            "the Kraft sum is only 3/4; lower the minimum length of 0 (length 2)",
        ),
        ([3], {0: (2, 2)}, "DEFLATE needs a complete code, and none satisfies the length bounds"),
        ([3, 2, 1], {0: (3, 3)}, "every choice of lengths within them has a Kraft sum above or"),
        ([3, 2], {0: (16, None)}, "ask for at least 16, but the length limit is 15"),
        ([3, 2], {"EOB": (1, 2)}, "EOB, which is DEFLATE's symbol 256, but these symbols end at 1"),
        ([3, 2], {2: (1, 2)}, "the symbol 2, which is not among the weights"),
        ([3, 2], {"end": (1, 2)}, "the symbol 'end', which is not among the weights"),
        ([3, 2], {1: (1, 1), "1": (2, 3)}, "symbol 1 ask for both exactly 1 and 2 to 3"),
    ],
)
def test_errors_of_deflate(weights, bounds, message):
    with pytest.raises(pc.PrefixCodeError, match=re.escape(message)):
        pc.build_deflate(weights, length_bounds=bounds)


def distinct_bounds():
    """Too many for the search over groups, and all broken by the usual code."""
    return dict(enumerate(itertools.product(range(9, 12), range(11, 16))))


def test_a_search_that_is_too_large_is_refused_with_a_limit_that_works():
    with pytest.raises(pc.PrefixCodeError, match=r"with d < 0 would take too long.* limit of 16 "):
        pc.code_lengths(ZIPF, "campbell:-0.1", length_bounds=distinct_bounds())
    with pytest.raises(pc.PrefixCodeError, match="50,000 symbols; it needs fewer symbols"):
        pc.code_lengths(np.arange(1, 50_001), "campbell:-0.1", length_bounds={0: (1, 1)})


def test_huge_weights_have_a_smaller_budget():
    bounds = {**distinct_bounds(), 20: (15, 15)}
    with pytest.raises(pc.PrefixCodeError, match=r"a complete code would .* or floats, are a"):
        pc.build_deflate([weight << 70 for weight in ZIPF], length_bounds=bounds)


def test_ctrl_c_stops_a_long_search():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as stopped:
        pc.code_lengths(ZIPF, "campbell:-0.1", max_length=16, length_bounds=distinct_bounds())
    assert stopped.traceback[-1].name == "_search"


def test_analyze_compares_with_the_best_code_within_the_bounds():
    weights, bounds = [20, 17, 6, 3, 2, 2, 2, 1, 1, 1], {9: (None, 2)}
    report = pc.analyze(weights, [4] * 9 + [2], length_bounds=bounds)
    assert report.gap * sum(weights) == pytest.approx(218 - 154)
    with pytest.raises(pc.PrefixCodeError, match="ask for at most 2"):
        pc.analyze(weights, pc.build(weights), length_bounds=bounds)
