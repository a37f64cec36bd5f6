"""How many threads to use."""

import os

from ..errors import whole_number

# More threads would use more memory for no gain: disk or memory bandwidth is the limit by then.
MAX_THREADS = 24


def thread_count(threads: int | None) -> int:
    """Validate and cap the `threads` argument. None means every core available to the process."""
    return min(_cores() if threads is None else whole_number(threads, "threads", 1), MAX_THREADS)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
