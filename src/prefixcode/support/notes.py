"""Notes: warnings that are shown beside a result."""

from collections.abc import Callable
from typing import TypeAlias

# Where notes go: `log_note` in the library, and standard error on the command line.
Note: TypeAlias = Callable[[str], None]


def log_note(text: str) -> None:
    """Log a warning to the logger "prefixcode"."""
    import logging

    logging.getLogger("prefixcode").warning("%s", text)
