"""The files that -r finds in a folder."""

# ruff: noqa: PTH110, PTH113, PTH118, since Path would turn the file ./- into standard input

import os
from collections.abc import Callable, Iterator


def files_under(folder: str, on_error: Callable[[OSError], None]) -> Iterator[str]:
    """Regular files and links to them, in the order of their names. No link to a folder is taken.

    Hidden names are left out: a model's folder is often a clone, and a new file can break .git.
    """
    for parent, folders, names in os.walk(folder, onerror=on_error):
        folders[:] = _visible(folders)
        for path in (os.path.join(parent, name) for name in _visible(names)):
            # A broken link is passed on, to be reported. A pipe would be waited for.
            if os.path.isfile(path) or not os.path.exists(path):
                yield path


def _visible(names: list[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))
