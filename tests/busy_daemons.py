"""A program that ends while daemon threads are inside the package. Its arguments pick the jobs."""

import io
import sys
import threading
from fractions import Fraction

import numpy as np

import prefixcode as pc

COUNTS = np.random.default_rng(0).integers(1, 10**6, 20_000)
DATA = bytes(range(256)) + b"abracadabra" * 20_000
LARGE = DATA * 20  # of several blocks, so that workers start
BLOB, LARGE_BLOB = pc.compress(DATA), pc.compress(LARGE)
CODE = pc.build(pc.count(DATA))
BITS, CODER = CODE.encode(DATA), pc.MessageCoder(CODE)
# Their common denominator is too large, so the core computes with the Fractions themselves.
FRACTIONS = [Fraction(2**k, 2**128 + 2 * k + 1) for k in range(160)]
POWERS = [2.0**k for k in range(60)]

JOBS = {
    # These release the GIL.
    "compress": lambda: pc.compress(DATA),
    "decompress": lambda: pc.decompress(BLOB),
    "encode": lambda: CODE.encode(DATA),
    "decode": lambda: CODE.decode(BITS),
    "encode_many": lambda: CODER.encode_many([DATA]),
    "message": lambda: CODER.encode(DATA),
    "code_lengths": lambda: pc.code_lengths(COUNTS),
    # These take it again, to look for signals or to call back.
    "signals": lambda: pc.code_lengths(COUNTS, max_length=15),
    "callback": lambda: pc.compress(DATA, "minimax:1"),
    # These hold it, and run Python code that gives it up.
    "algebra": lambda: pc.code_lengths(FRACTIONS, alphabetic=True),
    "peaks": lambda: pc.code_lengths(FRACTIONS, "minimax", alphabetic=True),
    "arithmetic": lambda: pc.code_lengths(POWERS, cost=lambda length: 2**length + 10**400),
    # These wait for workers.
    "workers": lambda: pc.compress(LARGE, threads=2),
    "reader": lambda: pc.open(io.BytesIO(LARGE_BLOB), threads=2).read(),
}


class SlowExit:
    """Gives each thread the time to ask for the GIL after Python has begun to exit."""

    def __init__(self):
        self.held = threading.Lock()
        self.held.acquire()

    def __del__(self):
        self.held.acquire(timeout=0.1)  # on Windows, time.sleep fails this late


def repeat(job, may_start, has_run):
    may_start.wait()  # without a GIL, busy threads would starve the one that starts the rest
    while True:
        job()
        has_run.set()


if __name__ == "__main__":
    sys.setswitchinterval(1e-4)
    may_start, events = threading.Event(), []
    for name in sys.argv[1:] or JOBS:
        events.append(has_run := threading.Event())
        threading.Thread(target=repeat, args=(JOBS[name], may_start, has_run), daemon=True).start()
    may_start.set()
    assert all(has_run.wait(60) for has_run in events)
    # The threads keep this module alive, but not one that nothing else refers to.
    sys.modules["slow_exit"] = SlowExit()
