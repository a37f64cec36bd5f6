"""Showing how much of a file has been read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..support.text import printable


@contextmanager
def progress_bar(name: str, size: int | None) -> Iterator[Callable[[int], None]]:
    """A bar on standard error, and the function that moves it on by some bytes."""
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TransferSpeedColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(printable(name[-30:]), total=size)
        yield lambda count: bar.advance(task, count)
