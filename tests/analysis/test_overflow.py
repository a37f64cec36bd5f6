"""The code that overflows a buffer least often."""

import math

import numpy as np
import oracle
import pytest
from seeded import QUEUED

import prefixcode as pc


@pytest.mark.parametrize("arrivals", ["poisson", "periodic"])
def test_no_code_overflows_less(arrivals):
    capacity = 5 if arrivals == "poisson" else 2.6
    result = pc.size_buffer(QUEUED, arrivals, arrival_rate=1, channel_rate=capacity, overflow=1e-9)

    def growth(lengths, s):
        gaps = 1 / (1 + s * capacity) if arrivals == "poisson" else math.exp(-s * capacity)
        return gaps * sum(w / 100 * math.exp(s * n) for w, n in zip(QUEUED, lengths, strict=True))

    for side in (result, result["huffman"]):
        assert growth(side["lengths"], side["decay_rate"]) == pytest.approx(1, abs=1e-12)
        assert math.exp(-side["decay_rate"] * side["buffer_bits"]) == pytest.approx(1e-9)
    assert all(growth(code, result["decay_rate"] + 1e-9) > 1 for code in oracle.sorted_codes(8))


def test_a_simulated_queue_decays_as_predicted():
    result = pc.size_buffer(QUEUED, "poisson", arrival_rate=0.2, channel_rate=1)
    rng = np.random.default_rng(1)
    symbols, gaps = (
        rng.choice(8, 4_000_000, p=np.divide(QUEUED, 100)),
        rng.exponential(5, 4_000_000),
    )
    for side in (result, result["huffman"]):
        walk = np.cumsum(np.array(side["lengths"])[symbols] - gaps)
        backlog = walk - np.minimum.accumulate(np.minimum(walk, 0))
        near, far = (backlog > 6).mean(), (backlog > 16).mean()
        assert math.log(near / far) / 10 == pytest.approx(side["decay_rate"], rel=0.04)
        assert far < math.exp(-16 * side["decay_rate"])
    measured = pc.size_buffer(QUEUED, gaps[:200_000], channel_rate=1)
    assert measured["decay_rate"] == pytest.approx(result["decay_rate"], rel=0.02)
