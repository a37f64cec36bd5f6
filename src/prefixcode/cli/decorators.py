"""Tools for declaring options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeAlias

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]


def stack(*decorators: Decorator) -> Decorator:
    """Several decorators as one, listed from the outermost, as they would be above a function."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def bundled(name: str, make: Callable[..., object]) -> Decorator:
    """Replace several arguments of a command with one object, passed as the argument `name`.

    `make` is a dataclass or a function. It takes over each argument that matches one of its
    parameters by name. Outer decorators run first, so a bundle can hold one listed above it.

    >>> @bundled("point", lambda x, y: (x, y))
    ... def command(point, verbose):
    ...     return point, verbose
    >>> command(x=1, y=2, verbose=False)
    ((1, 2), False)
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**arguments: Any) -> Any:
            wanted = inspect.signature(make).parameters
            taken = {key: arguments.pop(key) for key in wanted if key in arguments}
            return command(**arguments, **{name: make(**taken)})

        return run

    return decorate
