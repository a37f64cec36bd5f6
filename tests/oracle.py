"""Exhaustive search, straight from the definitions. It shares no code with the package."""

import itertools
import math
from fractions import Fraction
from functools import cache

import mpmath

mpmath.mp.dps = 60


@cache
def sorted_codes(size, radix=2, limit=None):
    """Every rising list of lengths that satisfies Kraft's inequality, up to the deepest useful."""
    deepest = max(1, min(size - 1, limit or size))
    return [
        lengths
        for lengths in itertools.combinations_with_replacement(range(1, deepest + 1), size)
        if sum(radix ** (deepest - length) for length in lengths) <= radix**deepest
        and not can_shorten(lengths, radix)
    ]


@cache
def codes_within(size, allowed, radix=2):
    """Every rising list of these lengths that satisfies Kraft's inequality."""
    top = max(allowed)
    lists = itertools.combinations_with_replacement(sorted(allowed), size)
    return [
        code
        for code in lists
        if sum(radix ** (top - n) for n in code) <= radix**top and is_tight(code, allowed, radix)
    ]


def is_tight(lengths, allowed, radix):
    """Whether the longest codeword has no room to move to the allowed length before it."""
    shorter = [n for n in allowed if n < lengths[-1]]
    return not shorter or kraft([*lengths[:-1], max(shorter)], radix) > 1


def can_shorten(lengths, radix):
    """Every objective rises with each length, so such a code is never needed."""
    longest = max(lengths)
    return longest > 1 and kraft(lengths, radix) + Fraction(radix - 1, radix**longest) <= 1


@cache
def all_codes(size, radix=2, limit=None):
    """The same in every order."""
    orders = (itertools.permutations(lengths) for lengths in sorted_codes(size, radix, limit))
    return sorted(set(itertools.chain.from_iterable(orders)))


@cache
def ordered_codes(size):
    """The leaf depths of every binary tree."""
    if size == 1:
        return [(0,)]
    return [
        tuple(depth + 1 for depth in left + right)
        for split in range(1, size)
        for left in ordered_codes(split)
        for right in ordered_codes(size - split)
    ]


def candidates(size, radix=2, max_length=None, alphabetic=False):
    if alphabetic:
        return [code for code in ordered_codes(size) if max(code) <= (max_length or size)]
    return all_codes(size, radix, max_length)


def kraft(lengths, radix=2):
    return sum(Fraction(1, radix ** int(length)) for length in lengths if length)


def real(number):
    ratio = Fraction(number)
    return mpmath.mpf(ratio.numerator) / ratio.denominator


def probabilities(weights):
    total = sum(map(Fraction, weights))
    return [real(Fraction(weight) / total) for weight in weights]


def ideal(weights, b, radix=2):
    powers = [p ** (0 if b == math.inf else 1 / (1 + real(b))) for p in probabilities(weights)]
    return [-mpmath.log(power / sum(powers), radix) for power in powers]


def scorer(weights, b, d, radix=2):
    """A function from lengths to R."""
    p, deserved = probabilities(weights), ideal(weights, b, radix)

    @cache
    def term(i, length):
        excess = length - deserved[i]
        if d == math.inf:
            return excess
        return p[i] * (excess if d == 0 else mpmath.power(radix, real(d) * excess))

    def score(lengths):
        terms = [term(i, int(length)) for i, length in enumerate(lengths)]
        if d == math.inf:
            return max(terms)
        return sum(terms) if d == 0 else mpmath.log(mpmath.fsum(terms), radix) / real(d)

    return score


def optimum(weights, b, d, **constraints):
    score = scorer(weights, b, d, constraints.get("radix", 2))
    return min(map(score, candidates(len(weights), **constraints)))


def close(value, expected):
    return abs(value - expected) <= 1e-9 * max(1, abs(expected))


def total(weights, lengths):
    return sum(Fraction(w) * int(n) for w, n in zip(weights, lengths, strict=True))


def second_moment(weights, lengths):
    return total(weights, [length**2 for length in lengths])


def peaks(weights, lengths, radix=2):
    """(height, mass) from the top down. Codes compare by it as they do for all large d."""
    masses = {}
    for weight, length in zip(map(Fraction, weights), lengths, strict=True):
        height = weight * radix ** int(length)
        masses[height] = masses.get(height, 0) + weight
    return sorted(masses.items(), reverse=True)


def is_ordered_tree(lengths):
    """Whether a complete binary tree has these leaf depths from left to right."""
    stack = []
    for depth in map(int, lengths):
        while stack and stack[-1] == depth:
            depth = stack.pop() - 1
        stack.append(depth)
    return stack == [0]
