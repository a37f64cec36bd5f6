"""How many threads to use."""

import os

from ..errors import whole_number

# More would add memory but no speed: the disk, or the memory itself, is slower.
MAX_THREADS = 24


def thread_count(threads: int | None) -> int:
    """None stands for all the cores that this process may use."""
    return min(_cores() if threads is None else whole_number(threads, "threads", 1), MAX_THREADS)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
