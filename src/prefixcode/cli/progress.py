"""Progress bars on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..support.system import system
from ..support.text import printable


@contextmanager
def progress_bar(name: str, size: int | None) -> Iterator[Callable[[int], None]]:
    """Show a bar for a file of `size` bytes. Yields a function that adds to the bytes done."""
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


@contextmanager
def stages_bar(is_wanted: bool) -> Iterator[Callable[[str, float], None]]:
    """Show a bar if stderr is a terminal. Yields a function that sets its label and fraction."""
    if not (is_wanted and system.is_terminal(sys.stderr)):
        yield lambda label, share: None
        return

    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description:<32}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, redirect_stdout=False, transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda label, share: bar.update(task, description=label, completed=share)
