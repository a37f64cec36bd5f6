"""The core's exp, log and power, compared with 40-digit references."""

import hashlib
import math
import random

import mpmath
import numpy as np
import pytest

from prefixcode import _core
from prefixcode.support.logarithms import of_each


def last_places(value, exact):
    return abs(mpmath.mpf(value) - exact) / math.ulp(value)


def any_size(rng):
    return math.ldexp(1 + rng.random(), rng.choice([-1, 0, rng.randint(-1070, 1023)]))


def near_zero(rng):
    return math.ldexp(rng.uniform(-1, 1), -rng.randrange(70))


@pytest.mark.parametrize(
    ("name", "exact", "draw", "bound"),
    [
        ("exp", mpmath.exp, lambda rng: rng.uniform(-708, 709), 0.51),
        ("exp", mpmath.exp, near_zero, 0.51),
        ("exp2", lambda x: mpmath.power(2, x), lambda rng: rng.uniform(-1022, 1023), 0.51),
        ("log", mpmath.log, any_size, 0.51),
        ("log", mpmath.log, lambda rng: 1 + near_zero(rng), 0.51),
        ("log2", lambda x: mpmath.log(x, 2), any_size, 0.51),
        ("log1p", mpmath.log1p, near_zero, 1),
    ],
)
def test_the_error_is_about_that_of_rounding(name, exact, draw, bound):
    rng, function = random.Random(name), getattr(_core, name)
    values = [draw(rng) for _ in range(1000)]
    results = list(map(function, values))
    assert of_each(function, np.array(values)).tolist() == results
    with mpmath.workdps(40):
        assert max(map(last_places, results, map(exact, values))) < bound


def test_powers_with_results_of_any_size():
    rng = random.Random(0)
    with mpmath.workdps(40):
        for x in (any_size(rng) for _ in range(2000)):
            y = rng.uniform(-700, 700) / math.log(x)
            assert last_places(_core.power(x, y), mpmath.power(x, y)) < 0.51


def test_what_a_double_holds_is_exact():
    assert all(_core.power(x, n) == x**n for x in range(1, 200) for n in range(7))
    assert all(_core.power(x * x, 1.5) == x**3 for x in range(1, 200))
    assert all(_core.exp2(n) == 2.0**n and _core.log2(2.0**n) == n for n in range(-1074, 1024))


def test_the_ends_of_the_range():
    inf = math.inf
    assert [_core.power(2, y) for y in (-inf, -1e305, -1076, 1024, inf)] == [0, 0, 0, inf, inf]
    assert [_core.power(0, 0.5), _core.power(1, inf), _core.power(inf, -1)] == [0, 1, 0]
    assert [_core.log(0), _core.log(inf), _core.log1p(-1), _core.exp(-inf)] == [-inf, inf, -inf, 0]
    assert all(map(math.isnan, [_core.exp(math.nan), _core.log(-1), _core.log1p(math.nan)]))


def test_the_bits_stay_the_same():
    """They decide between codes that tie, and programs rebuild their codes from counts."""
    draw = random.Random(0).random
    results = []
    for _ in range(5000):
        x, y = math.ldexp(1 + draw(), int(2097 * draw()) - 1074), 2 * draw() - 1
        results += _core.power(x, y), _core.power(2 * draw(), 40 * y)
        results += _core.log(x), _core.exp(750 * y)
    digest = hashlib.sha256(np.array(results).tobytes()).hexdigest()
    assert digest[:16] == "32d82d8aafc64f05"
