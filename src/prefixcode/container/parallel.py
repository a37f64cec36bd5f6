"""Working on blocks in threads, with results in order and memory bounded."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent import futures
from contextlib import suppress
from typing import Generic, TypeVar

from .cores import MAX_THREADS

T = TypeVar("T")

_MAX_PENDING = MAX_THREADS  # blocks in flight


class Pipeline(Generic[T]):
    """Runs jobs and hands back their results in order. A single job starts no thread.

    Where no thread can be had, as when Python is shutting down, the caller's thread does the
    work. A job may then run twice.
    """

    def __init__(self, threads: int) -> None:
        self._threads, self._process = threads, os.getpid()
        self._pool: futures.ThreadPoolExecutor | None = None
        self._pending: deque[tuple[Callable[[], T], futures.Future[T] | None]] = deque()

    def push(self, job: Callable[[], T]) -> Iterator[T]:
        """Add a job, and yield the results that must leave to make room for it."""
        self._pending.append((job, None))
        if self._threads > 1 and self._has_lost_threads():
            self.work_alone()
        if self._threads > 1 and len(self._pending) > 1:
            self._submit()
        if self._threads == 1:
            yield from self.drain()
        elif len(self._pending) >= min(6 * self._threads, _MAX_PENDING):
            # Each time this thread wakes it pushes a worker aside, so it collects in batches.
            batch = max(1, min(len(self._pending) // 2, len(self._pending) - self._threads))
            futures.wait(filter(None, [self._pending[batch - 1][1]]))
            for _ in range(batch):
                yield self._next()

    def _has_lost_threads(self) -> bool:
        """A fork has none of them. At exit they are stopped, perhaps holding the pools' lock."""
        return os.getpid() != self._process or sys.is_finalizing()

    def _submit(self) -> None:
        try:
            self._pool = self._pool or futures.ThreadPoolExecutor(self._threads)
            for index in (-2, -1):
                job, future = self._pending[index]
                self._pending[index] = job, future or self._pool.submit(job)
        except RuntimeError:
            self.close()
            self.work_alone()

    def work_alone(self) -> None:
        """Wait for no thread from now on. A finalizer must not, since it may be running in one."""
        self._threads, self._pool = 1, None
        self._pending = deque((job, None) for job, _ in self._pending)

    def drain(self) -> Iterator[T]:
        """Yield the remaining results."""
        if self._has_lost_threads():
            self.work_alone()
        while self._pending:
            yield self._next()

    def _next(self) -> T:
        job, future = self._pending.popleft()
        return job() if future is None else future.result()

    def close(self, *, wait: bool = True) -> None:
        """Drop the jobs that have not started, and perhaps wait for the others."""
        if self._pool:
            with suppress(RuntimeError):  # the collector has called this in one of the threads
                self._pool.shutdown(wait, cancel_futures=True)


def in_order(jobs: Iterable[Callable[[], T]], threads: int) -> Generator[T, None, None]:
    """The results of all the jobs. If `jobs` raises, the results before that still come out."""
    pipeline: Pipeline[T] = Pipeline(threads)
    remaining = iter(jobs)
    try:
        while True:
            try:
                job = next(remaining, None)
            except Exception:
                yield from pipeline.drain()
                raise
            if job is None:
                break
            yield from pipeline.push(job)
        yield from pipeline.drain()
        pipeline.close()
    finally:
        pipeline.close(wait=False)  # a seek does not wait for blocks that it has left behind
