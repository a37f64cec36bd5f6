"""The one call for a short array gives the lengths of the stages, on each path of the CPU."""

import numpy as np
import pytest

import prefixcode as pc
from prefixcode.construct.small import small_lengths

SHAPES = {
    "distinct": lambda rng, size: rng.lognormal(0, 2, size),
    "tied": lambda rng, size: rng.integers(1, 5, size),
    "with zeros": lambda rng, size: rng.permutation([1, 1, 1, *rng.geometric(0.3, size) - 1]),
    "equal": lambda _, size: np.full(size, 0.1),
    "near the depth at which counting stops": lambda rng, size: 2 ** rng.integers(0, 36, size),
}


@pytest.mark.usefixtures("cpu_path")
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("objective", ["huffman", "minimax", "nath:1.5", "nath:-0.9", "campbell:2"])
def test_the_lengths_are_those_of_the_stages(shape, objective):
    rng = np.random.default_rng(0)
    for size in [*range(3, 70), 127, 128, 129, 256, 1000]:
        weights = SHAPES[shape](rng, size)
        staged = pc.code_lengths(weights, objective, max_length=10**6)
        assert small_lengths(weights, objective).tolist() == staged.tolist()
