"""A codec's settings in an array's metadata, which a later release may have written.

Each chunk holds all that decompression needs, so unknown settings never prevent reading.
"""

from collections.abc import Mapping
from typing import Any

from ..errors import PrefixCodeError, quoted
from ..objective import ObjectiveLike, as_objective


def spelled(objective: ObjectiveLike | None) -> str | None:
    """Validate an objective, and convert it to the string that the metadata stores."""
    return None if objective is None else str(as_objective(objective))


def split_settings(stored: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """Split stored settings into the objective (unchanged if unknown) and all other keys."""
    unknown = dict(stored)
    objective = unknown.pop("objective", None)
    try:
        return spelled(objective), unknown
    except PrefixCodeError:
        return objective, unknown


def check_writable(objective: Any, unknown: Mapping[str, Any]) -> None:
    """Refuse to write with unknown settings, which may be newer or may be typos."""
    try:
        spelled(objective)
        for key in unknown:
            raise PrefixCodeError(f"{quoted(key)} is not a setting; the only one is 'objective'")
    except PrefixCodeError as error:
        raise PrefixCodeError(
            f"this version of prefixcode can read the array, but not write to it: {error}"
        ) from None
