"""Appending a stream to a compressed file, safely against failures and concurrent writers."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..errors import PrefixCodeError
from ..support.destinations import Destination, bare_file, close_bare, whole_file
from ..support.files import collector_paused, read_at
from ..support.notes import Note, log_note
from ..support.system import system
from .survey import survey

_PIECE_BYTES = 2**20


class Appender(Destination):
    """Spools its bytes to an anonymous temporary file, and appends them under a lock at `commit`.

    It refuses a file that would be unreadable after the append. That is checked on opening, and
    again under the lock.
    """

    is_held_back = True

    def __init__(self, name: str, note: Note = log_note) -> None:
        super().__init__(None, name)
        self._target, self._note = Path(os.path.realpath(name)), note
        self.follows_data = False
        with self.blamed():
            system.check_name(self._target)
            if exists := self._target.exists():
                system.open_to_append(self._target).close()  # fail early if it is not writable
                with suppress(PermissionError), self._target.open("rb") as file:
                    self.follows_data = survey(file, name).has_data
            try:
                spool = system.create_nameless(self._target.parent)
            except OSError:  # the file may be writable though its folder is not
                if not exists:
                    raise
                spool = system.create_nameless(Path(tempfile.gettempdir()))
            self.file = bare_file(spool)

    def commit(self) -> None:
        # The garbage collector could finalise another appender here, which would deadlock.
        with self.blamed(), collector_paused(), system.turn_to_append(self._target, self._note):
            is_new = not self._target.exists()
            with system.open_to_append(self._target) as file:
                with suppress(FileNotFoundError, PermissionError), self._target.open("rb") as old:
                    self._move_broken_end_aside(old)
                size = file.seek(0, os.SEEK_END)
                try:
                    _copy(self.file.fileno(), 0, Destination(file))
                    os.fsync(file.fileno())
                except BaseException:
                    with suppress(OSError):
                        file.truncate(size)
                        if is_new:
                            file.close()  # Windows cannot remove an open file
                            self._target.unlink()
                    raise
            if size == 0:
                system.sync_folder(self._target.parent)
            self.file.truncate(0)
            self.file.seek(0)

    def _move_broken_end_aside(self, file: IO[bytes]) -> None:
        """Move a truncated last stream to another file, since readers would stop at it."""
        valid_end = survey(file, self.name).valid_end
        if valid_end == file.seek(0, os.SEEK_END):
            return
        problem = f"{self.name} is cut off or damaged from byte {valid_end}"
        aside = self._target.with_name(f"{self._target.name[:50]}.{os.urandom(3).hex()}.cut")
        try:
            with whole_file(aside, overwrite=False, follow=False, like=file.fileno()) as copy:
                _copy(file.fileno(), valid_end, copy)
            os.truncate(self._target, valid_end)
        except PermissionError:
            with suppress(OSError):
                aside.unlink()
            raise PrefixCodeError(
                f"cannot append: {problem}, and there is no permission to move that part to "
                f"{aside}; "
                "write to another file"
            ) from None
        self._note(
            f"{problem}; moved that part to {aside}, which prefixcode decompress --salvage -c reads"
        )

    def close(self) -> None:
        close_bare(self.file)


def _copy(descriptor: int, start: int, sink: Destination) -> None:
    while piece := read_at(descriptor, _PIECE_BYTES, start):
        start += sink.write(piece)
