"""Remarks beside a result."""

from collections.abc import Callable
from typing import TypeAlias

# Where remarks go: `log_note` in the library, and standard error on the command line.
Note: TypeAlias = Callable[[str], None]


def log_note(text: str) -> None:
    """Tell the caller, as a warning to the logger "prefixcode"."""
    import logging

    logging.getLogger("prefixcode").warning("%s", text)
