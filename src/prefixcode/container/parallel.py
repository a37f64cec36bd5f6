"""A thread pool for blocks, with ordered results and bounded memory."""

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
    """Runs jobs in threads, and yields their results in order. A single job starts no thread.

    If no thread can be started, as during interpreter shutdown, the caller's thread does the work.
    A job may then run twice.

    `_pending` holds the jobs in flight, oldest first, each with its future, or None if it has not
    been submitted.
    """

    def __init__(self, threads: int) -> None:
        self._threads, self._process = threads, os.getpid()
        self._pool: futures.ThreadPoolExecutor | None = None
        self._pending: deque[tuple[Callable[[], T], futures.Future[T] | None]] = deque()

    def push(self, job: Callable[[], T]) -> Iterator[T]:
        """Add a job. If the queue is full, yield the oldest results."""
        self._pending.append((job, None))
        if self._threads > 1 and self._has_lost_threads():
            self.work_alone()
        if self._threads > 1 and len(self._pending) > 1:
            self._submit()
        if self._threads == 1:
            yield from self.drain()
        elif len(self._pending) >= min(6 * self._threads, _MAX_PENDING):
            # Each time this thread wakes it pre-empts a worker, so it collects in batches.
            batch = max(1, min(len(self._pending) // 2, len(self._pending) - self._threads))
            futures.wait(filter(None, [self._pending[batch - 1][1]]))
            for _ in range(batch):
                yield self._next()

    def _has_lost_threads(self) -> bool:
        """True in a forked child, and at exit, when workers may have stopped holding a lock."""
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
        """Stop using the pool. A finaliser needs this, since it may be running in a worker."""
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
        """Cancel the jobs that have not started. With `wait`, wait for those that have."""
        if self._pool:
            with suppress(RuntimeError):  # the garbage collector called this in a worker
                self._pool.shutdown(wait, cancel_futures=True)


def in_order(jobs: Iterable[Callable[[], T]], threads: int) -> Generator[T, None, None]:
    """Yield each job's result. If iterating over `jobs` raises, earlier results come first."""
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
