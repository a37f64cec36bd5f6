"""Running jobs in parallel when their order does not matter, with the caller as a worker."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

Job = Callable[[], object]


def run_all(jobs: Iterable[Job], threads: int) -> None:
    """Run all the jobs. If any fail, raise the error of the earliest one.

    Each thread, including the caller's, fetches its own next job, so none has to wake another. If
    no thread can be started, as during interpreter shutdown, the caller does all the work.
    """
    remaining = iter(jobs)
    first = list(islice(remaining, threads))
    if len(first) <= 1 or sys.is_finalizing():
        for job in chain(first, remaining):
            job()
        return
    queue, helpers = _Queue(chain(first, remaining)), []
    try:
        with suppress(RuntimeError):
            for _ in first[1:]:
                (helper := threading.Thread(target=queue.work)).start()
                helpers.append(helper)
        queue.work()
    finally:
        queue.is_stopped = True
        for helper in helpers:
            helper.join()
    if queue.failures:
        raise queue.first_failure()


class _Queue:
    """Hands out jobs in order until one fails, so every job before that one has run."""

    def __init__(self, jobs: Iterator[Job]) -> None:
        self._jobs, self._lock, self._taken = jobs, threading.Lock(), 0
        self.failures: dict[int, BaseException] = {}
        self.is_stopped = False

    def work(self) -> None:
        number = 0
        try:
            while not self.is_stopped:
                with self._lock:
                    number = self._taken = self._taken + 1
                    job = next(self._jobs, None)
                if job is None:
                    return
                job()
        except BaseException as error:
            # An interrupt comes before any error of the data.
            self.failures[number if isinstance(error, Exception) else 0] = error
            self.is_stopped = True

    def first_failure(self) -> BaseException:
        """Pop the earliest error. Keeping it would make a cycle that holds the jobs' memory."""
        failures, self.failures = self.failures, {}
        return failures[min(failures)]
