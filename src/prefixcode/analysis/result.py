"""The dict subclass that analyses return, which displays as a short table or a plot.

The formatting is in `display`, which is imported only when a result is shown.
"""

import functools
from collections.abc import Mapping
from typing import Any, TypeVar, cast

_Fields = TypeVar("_Fields", bound=Mapping[str, Any])


class Result(dict[str, Any]):
    """A dict with a custom repr. Its copies and pickles are plain dicts."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (), None, None, iter(self.items())

    def __repr__(self) -> str:
        from ..display.formats import as_text

        return as_text(self) or super().__repr__()

    def __str__(self) -> str:
        """`print` and `format` give the full dict."""
        return super().__repr__()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython's text, which a notebook also stores beside the table or picture."""
        printer.text(repr(self))

    def _repr_html_(self) -> str | None:
        from ..display.formats import as_html

        return as_html(self)

    def _repr_png_(self) -> bytes | None:
        from ..display.formats import as_png

        return as_png(self)


def shown_briefly(fields: _Fields) -> _Fields:
    """Wrap a dict in a `Result`. Type checkers still see its TypedDict."""
    _register_with_yaml()
    return cast(_Fields, Result(fields))


@functools.cache
def _register_with_yaml() -> None:
    """PyYAML dispatches on the exact type, so `safe_dump` would refuse a subclass of dict."""
    from yaml.representer import Representer, SafeRepresenter

    SafeRepresenter.add_representer(Result, SafeRepresenter.represent_dict)
    Representer.add_representer(Result, Representer.represent_dict)
