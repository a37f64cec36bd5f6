"""Working on blocks in threads, with results in order and memory bounded."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Generic, TypeVar

from ..errors import whole_number

T = TypeVar("T")

# Past this many blocks in flight, more threads would add memory but no speed: the disk is slower.
_MAX_PENDING = 24


def thread_count(threads: int | None) -> int:
    """None stands for all the cores that this process may use."""
    if threads is not None:
        return whole_number(threads, "threads", 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pipeline(Generic[T]):
    """Runs jobs and hands back their results in order. A single job starts no thread."""

    def __init__(self, threads: int) -> None:
        self._threads = min(threads, _MAX_PENDING)
        self._pool: ThreadPoolExecutor | None = None
        self._pending: deque[Future[T]] = deque()
        self._first: Callable[[], T] | None = None

    def push(self, job: Callable[[], T]) -> Iterator[T]:
        """Add a job, and yield the results that must leave to make room for it."""
        if self._threads == 1:
            yield job()
        elif self._pool is None and self._first is None:
            self._first = job
        else:
            self._pool = self._pool or ThreadPoolExecutor(self._threads)
            self._pending.extend(map(self._pool.submit, filter(None, [self._first, job])))
            self._first = None
            if len(self._pending) >= min(6 * self._threads, _MAX_PENDING):
                # Each time this thread wakes it pushes a worker aside, so it collects in batches.
                batch = max(1, min(len(self._pending) // 2, len(self._pending) - self._threads))
                wait([self._pending[batch - 1]])
                for _ in range(batch):
                    yield self._pending.popleft().result()

    def drain(self) -> Iterator[T]:
        """Yield the remaining results."""
        if job := self._first:
            self._first = None
            yield job()
        while self._pending:
            yield self._pending.popleft().result()

    def close(self) -> None:
        """Drop the jobs that have not started, and wait for the others."""
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def in_order(jobs: Iterable[Callable[[], T]], threads: int) -> Generator[T, None, None]:
    """The results of all the jobs."""
    pipeline: Pipeline[T] = Pipeline(threads)
    try:
        for job in jobs:
            yield from pipeline.push(job)
        yield from pipeline.drain()
    finally:
        pipeline.close()
