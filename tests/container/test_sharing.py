"""Jobs that threads share."""

import threading
from functools import partial

import numpy as np
import pytest

import prefixcode as pc
from prefixcode.container.sharing import run_all


def test_the_earliest_job_that_fails_raises_though_a_later_one_fails_sooner():
    later_has_failed = threading.Event()

    def earlier():
        assert later_has_failed.wait(30)
        raise KeyError

    def later():
        later_has_failed.set()
        raise IndexError

    with pytest.raises(KeyError):
        run_all([earlier, later], 2)


def test_the_caller_does_the_work_if_no_thread_starts(monkeypatch):
    def refuse(_):
        raise RuntimeError

    monkeypatch.setattr(threading.Thread, "start", refuse)
    done = []
    run_all((partial(done.append, k) for k in range(9)), 4)
    assert done == list(range(9))


@pytest.mark.parametrize("joined_bytes", [0, 2**25], ids=["in place", "joined"])
def test_an_array_has_the_same_bytes_at_any_thread_count(joined_bytes, monkeypatch):
    array = np.random.default_rng(0).standard_normal((8, 2**19), np.float32)
    array[1::2] = 0  # these blocks overtake the others
    blob = pc.compress(array, threads=1)
    monkeypatch.setattr("prefixcode.container.packing._JOINED_BYTES", joined_bytes)
    for threads in (1, 2, 5):
        assert pc.compress(array, threads=threads) == blob
        assert np.array_equal(pc.decompress(blob, threads=threads), array)
