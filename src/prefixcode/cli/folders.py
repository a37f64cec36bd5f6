"""The files that -r finds in a folder."""

# ruff: noqa: PTH110, PTH113, PTH118, since Path would turn the file ./- into standard input

import os
from collections.abc import Callable, Iterator


def files_under(folder: str, on_error: Callable[[OSError], None]) -> Iterator[str]:
    """Regular files and links to them, sorted by name. Links to folders are not followed.

    Hidden names are skipped: a model's folder is often a Git clone, and a new file can break .git.
    """
    for parent, folders, names in os.walk(folder, onerror=on_error):
        folders[:] = _visible(folders)
        for path in (os.path.join(parent, name) for name in _visible(names)):
            # Yield a broken link, so that it is reported. Skip a pipe, which would block.
            if os.path.isfile(path) or not os.path.exists(path):
                yield path


def _visible(names: list[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))
