"""A short, seeded run of what `make fuzz` does at length."""

from random import Random

import pytest
from targets import TARGETS


@pytest.mark.parametrize("target", dict.fromkeys(TARGETS))
def test_target_finds_nothing(target):
    for seed in range(80):
        target(Random(seed))
