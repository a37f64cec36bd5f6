"""Length limits, radix and order, against exhaustive search."""

import _thread
import signal
import threading

import numpy as np
import oracle
import pytest
from seeded import INF, KINDS, tied_lists, weight_lists

import prefixcode as pc

POINTS = [(0, 0), (0, INF), (1, INF), (-0.999999, INF), (-0.9, -0.5), (-0.999999, 1)]
POINTS += [(b, d) for b in (0, INF) for d in (-1e6, -40, -2, -1, -0.4, -1e-12, 1e-12, 2, 1e6)]
CONSTRAINTS = [
    ({"max_length": 3}, (5, 7)),
    ({"max_length": 4}, (6, 6)),
    ({"radix": 3}, (2, 7)),
    ({"radix": 4}, (5, 8)),
    ({"radix": 3, "max_length": 2}, (6, 8)),
    ({"alphabetic": True}, (2, 7)),
    ({"alphabetic": True, "max_length": 3}, (5, 8)),
    ({"alphabetic": True, "max_length": 4}, (6, 8)),
]


@pytest.mark.parametrize(("b", "d"), POINTS)
@pytest.mark.parametrize(("options", "sizes"), CONSTRAINTS, ids=str)
def test_every_combination(b, d, options, sizes):
    radix = options.get("radix", 2)
    for weights in weight_lists((b, d, options), 4, sizes):
        lengths = pc.code_lengths(weights, pc.Objective(b, d), **options)
        assert tuple(lengths) in oracle.candidates(len(weights), **options), weights
        value = oracle.scorer(weights, b, d, radix)(lengths)
        assert oracle.close(value, oracle.optimum(weights, b, d, **options)), weights


@pytest.mark.parametrize("d", [-3, -1, -0.6, 0, 1, INF])
@pytest.mark.parametrize(
    ("radix", "limit", "size"), [(2, 5, 12), (2, 4, 11), (3, 3, 12), (4, 2, 12)]
)
def test_limits_on_larger_alphabets(d, radix, limit, size):
    for weights in weight_lists(d, 5, (size - 1, size), KINDS[2:4]):
        weights.sort(reverse=True)
        score = oracle.scorer(weights, 3, d, radix)
        lengths = pc.code_lengths(weights, pc.Objective(3, d), radix=radix, max_length=limit)
        assert tuple(lengths) in oracle.sorted_codes(len(weights), radix, limit)
        best = min(map(score, oracle.sorted_codes(len(weights), radix, limit)))
        assert oracle.close(score(lengths), best)


@pytest.mark.parametrize(("options", "sizes"), CONSTRAINTS, ids=str)
@pytest.mark.parametrize("scale", [1, 2**55, 10**30])
def test_rational_objectives_stay_exact(options, sizes, scale):
    radix = options.get("radix", 2)
    for small in tied_lists((options, scale), 12, sizes):
        weights = [weight * scale + i % 2 for i, weight in enumerate(small)]
        codes = oracle.candidates(len(weights), **options)
        lengths = pc.code_lengths(weights, **options)
        assert oracle.total(weights, lengths) == min(oracle.total(weights, c) for c in codes)
        lengths = pc.code_lengths(weights, "minimax", **options)
        best = min(oracle.peaks(weights, code, radix)[0] for code in codes)
        assert oracle.peaks(weights, lengths, radix)[0] == best, weights


def best_ordered_root(weights, combine):
    best = {(i, i + 1): weight for i, weight in enumerate(weights)}
    for width in range(2, len(weights) + 1):
        for i in range(len(weights) - width + 1):
            j = i + width
            best[i, j] = min(combine(best[i, k], best[k, j]) for k in range(i + 1, j))
    return best[0, len(weights)]


def test_alphabetic_codes_of_middling_size():
    for weights in tied_lists("middling", 25, (20, 50)):
        lengths = pc.code_lengths(weights, "campbell:1", alphabetic=True)
        assert (weights * 2**lengths).sum() == best_ordered_root(weights, lambda x, y: 2 * (x + y))
        lengths = pc.code_lengths(weights, "minimax", alphabetic=True)
        assert (weights * 2**lengths).max() == best_ordered_root(weights, lambda *x: 2 * max(x))


@pytest.mark.parametrize(
    "objective", ["huffman", "campbell:1e-17", "nath:0.3", "nath:1e6", "minimax", "minimax:inf"]
)
def test_alphabetic_lengths_always_form_an_ordered_tree(objective):
    for weights in weight_lists(objective, 150, (3, 400)):
        assert oracle.is_ordered_tree(pc.code_lengths(weights, objective, alphabetic=True))


def test_alphabetic_codewords_keep_the_order_of_the_symbols():
    code = pc.build({"d": 1, "a": 9, "unused": 0, "c": 1, "b": 3}, alphabetic=True)
    assert dict(code) == {"d": "00", "a": "01", "c": "10", "b": "11"}


@pytest.mark.parametrize("objective", ["huffman", "nath:-0.5", "nath:-2", "minimax"])
@pytest.mark.parametrize("options", [{}, {"ties": "top"}, {"radix": 3}, {"alphabetic": True}])
def test_a_limit_that_does_not_bind_changes_nothing(objective, options):
    for weights in tied_lists(objective, 20, (2, 30)):
        free = pc.code_lengths(weights, objective, **options)
        for limit in (free.max(), 10**30):
            assert (pc.code_lengths(weights, objective, max_length=limit, **options) == free).all()


def test_known_values():
    def lengths(*arguments, **options):
        return pc.code_lengths(*arguments, **options).tolist()

    def campbell(growth):
        return pc.Objective.campbell(np.log2(growth))

    assert lengths([1, 2, 3, 4], radix=3) == [2, 2, 1, 1]
    assert lengths([27, 27, 19, 19, 1], campbell(0.75), max_length=4) == [1, 2, 3, 4, 4]
    weights = [20, 17, 6, 3, 2, 2, 2, 1, 1, 1]
    costs = [oracle.total(weights, lengths(weights, max_length=n)) for n in (None, 5, 4)]
    assert costs == [140, 142, 146]
    assert lengths([10, 1, 10, 1], campbell(0.6), alphabetic=True) == [1, 2, 3, 3]
    assert lengths([8, 1, 9, 6], campbell(0.6), alphabetic=True) == [1, 3, 3, 2]
    ordered = lengths([12, 3, 8, 2, 8], "minimax", alphabetic=True)
    assert round(pc.redundancy([12, 3, 8, 2, 8], ordered, "minimax"), 6) == 0.955606


def test_report_is_in_digits_of_the_radix():
    report = pc.analyze([1] * 9, pc.build([1] * 9, radix=3))
    assert (report.entropy, report.mean_length) == pytest.approx((2, 2))
    assert report.kraft_sum == 1


@pytest.mark.parametrize(
    ("size", "objective", "options", "message"),
    [
        (9, "huffman", {"max_length": 3}, "the minimum that works is 4"),
        (10, "huffman", {"max_length": 2, "radix": 3}, "the minimum that works is 3"),
        (1, "huffman", {"max_length": 0}, "the minimum that works is 1"),
        (9, "huffman", {"max_length": 3, "alphabetic": True}, "the minimum that works is 4"),
        (9, "huffman", {"max_length": 4.5}, "whole number"),
        (9, "huffman", {"radix": 257}, "from 2 to 256"),
        (9, "huffman", {"radix": 3, "alphabetic": True}, "binary only"),
        (50_000, "campbell:-0.5", {"max_length": 16}, "at most 6,123 symbols"),
        (50_000, "campbell:-0.5", {"alphabetic": True}, "at most 2,000 symbols"),
        (50_000, "huffman", {"alphabetic": True, "max_length": 16}, "at most 3,061 symbols"),
    ],
)
def test_refusals(size, objective, options, message):
    with pytest.raises(pc.PrefixCodeError, match=message):
        pc.code_lengths(np.arange(1, size + 1), objective, **options)


def test_ctrl_c_stops_a_long_search():
    weights = np.random.default_rng(0).lognormal(0, 300, 2000).clip(1e-300, 1e300)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    timer = threading.Timer(0.1, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt) as stopped:
        pc.code_lengths(weights, "campbell:-0.5", alphabetic=True)
    assert stopped.traceback[-1].name == "search_intervals"
