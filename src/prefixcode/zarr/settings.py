"""A codec's settings in an array's metadata, which a later release may have written.

A chunk holds all that decoding needs, so no setting can keep us from reading it.
"""

from collections.abc import Mapping
from typing import Any

from ..errors import PrefixCodeError, quoted
from ..objective import ObjectiveLike, as_objective


def spelled(objective: ObjectiveLike | None) -> str | None:
    """An objective, checked, as the metadata holds it."""
    return None if objective is None else str(as_objective(objective))


def split_settings(stored: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The objective, left as it is if we do not know it, and the other keys."""
    unknown = dict(stored)
    objective = unknown.pop("objective", None)
    try:
        return spelled(objective), unknown
    except PrefixCodeError:
        return objective, unknown


def check_writable(objective: Any, unknown: Mapping[str, Any]) -> None:
    """Refuse to write under settings that we cannot follow. They may also be typing errors."""
    try:
        spelled(objective)
        for key in unknown:
            raise PrefixCodeError(f"{quoted(key)} is not a setting; the only one is 'objective'")
    except PrefixCodeError as error:
        raise PrefixCodeError(
            f"this version of prefixcode can read the array, but not write to it: {error}"
        ) from None
