"""Adding a stream to a compressed file, so that no failure and no other writer can cost data."""

import fcntl
import logging
import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..destinations import Destination, bare_file, close_bare, lock_if_at, sync_folder, whole_file
from ..errors import CorruptDataError
from ..files import collector_paused
from .records import DATA, END, MAGIC, NewerVersionError, ends_in_a_mark, read_heads

_PIECE_BYTES = 2**20
# Past this many records, an end mark at the very end is trusted, so appending never gets slow.
_RECORDS_WALKED = 256


class Appender(Destination):
    """Gathers its bytes in a file with no name, and adds them under a lock at `commit`."""

    is_held_back = True

    def __init__(self, name: str) -> None:
        super().__init__(None, name)
        self._target = Path(os.path.realpath(name))
        self.follows_data = False
        with self.blamed():
            folder: Path | None = self._target.parent
            if self._target.exists():
                with self._target.open("r+b") as file:  # what will fail, fails before any work
                    self.follows_data = _survey(file)[1]
                folder = folder if os.access(self._target.parent, os.W_OK) else None
            with tempfile.TemporaryFile(dir=folder, prefix=".prefixcode") as spool:
                self.file = bare_file(os.dup(spool.fileno()))

    def commit(self) -> None:
        # The collector could finish another appender here, which would wait for our lock for ever.
        with self.blamed(), collector_paused():
            while not self._try_to_add():
                pass
            self.file.truncate(0)
            self.file.seek(0)

    def _try_to_add(self) -> bool:
        is_new = not self._target.exists()
        descriptor = os.open(self._target, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
        with os.fdopen(descriptor, "r+b", buffering=0) as file:
            if not lock_if_at(descriptor, self._target):
                return False
            try:
                size = self._clear_the_end(file)
                try:
                    _copy(self.file.fileno(), 0, Destination(file))
                    os.fsync(descriptor)
                except BaseException:
                    with suppress(OSError):
                        self._target.unlink() if is_new and not size else file.truncate(size)
                    raise
            finally:
                with suppress(OSError):  # closing is not enough if a child has been forked
                    fcntl.flock(descriptor, fcntl.LOCK_UN)
        if is_new:
            sync_folder(self._target.parent)
        return True

    def _clear_the_end(self, file: IO[bytes]) -> int:
        """Move aside what follows the last whole stream, since no reader could get past it."""
        size, warn = file.seek(0, os.SEEK_END), logging.getLogger("prefixcode").warning
        if not MAGIC.startswith(os.pread(file.fileno(), len(MAGIC), 0)):
            warn("%s is not prefixcode data; what is added starts at byte %d", self.name, size)
            return size
        whole, _ = _survey(file)
        if whole < size:
            aside = self._target.with_name(f"{self._target.name[:50]}.{os.urandom(3).hex()}.cut")
            with whole_file(aside, overwrite=False, follow=False, like=file.fileno()) as rest:
                _copy(file.fileno(), whole, rest)
            file.truncate(whole)
            warn("%s is cut off or damaged from byte %d; moved that to %s", self.name, whole, aside)
        return whole

    def close(self) -> None:
        close_bare(self.file)


def _survey(file: IO[bytes]) -> tuple[int, bool]:
    """Where the last whole stream ends, and whether there is any data before that."""
    size, whole, has_data, is_filled = file.seek(0, os.SEEK_END), 0, False, False
    try:
        for number, (tag, end) in enumerate(read_heads(file.fileno(), size)):
            is_filled |= tag == DATA
            if tag == END:
                whole, has_data = end, is_filled
            if number == _RECORDS_WALKED and ends_in_a_mark(file.fileno(), size):
                return size, True
    except NewerVersionError:
        raise
    except CorruptDataError:
        pass
    return whole, has_data


def _copy(descriptor: int, start: int, sink: Destination) -> None:
    while piece := os.pread(descriptor, _PIECE_BYTES, start):
        start += sink.write(piece)
