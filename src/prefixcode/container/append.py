"""Adding a stream to a compressed file, so that no failure and no other writer can cost data."""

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
    """Gathers its bytes in a file with no name, and adds them under a lock at `commit`.

    A file that could not be read afterwards is refused, both at the start and under the lock.
    """

    is_held_back = True

    def __init__(self, name: str, note: Note = log_note) -> None:
        super().__init__(None, name)
        self._target, self._note = Path(os.path.realpath(name)), note
        self.follows_data = False
        with self.blamed():
            system.check_name(self._target)
            if exists := self._target.exists():
                system.open_to_append(self._target).close()  # what will fail, fails before any work
                with suppress(PermissionError), self._target.open("rb") as file:
                    self.follows_data = survey(file, name).has_data
            try:
                spool = system.create_nameless(self._target.parent)
            except OSError:  # a file may be ours to write though its folder is not
                if not exists:
                    raise
                spool = system.create_nameless(Path(tempfile.gettempdir()))
            self.file = bare_file(spool)

    def commit(self) -> None:
        # The collector could finish another appender here, which would wait for our lock for ever.
        with self.blamed(), collector_paused(), system.turn_to_append(self._target, self._note):
            is_new = not self._target.exists()
            with system.open_to_append(self._target) as file:
                with suppress(FileNotFoundError, PermissionError), self._target.open("rb") as old:
                    self._clear_the_end(old)
                size = file.seek(0, os.SEEK_END)
                try:
                    _copy(self.file.fileno(), 0, Destination(file))
                    os.fsync(file.fileno())
                except BaseException:
                    with suppress(OSError):
                        file.truncate(size)
                        if is_new:
                            file.close()  # Windows removes no open file
                            self._target.unlink()
                    raise
            if size == 0:
                system.sync_folder(self._target.parent)
            self.file.truncate(0)
            self.file.seek(0)

    def _clear_the_end(self, file: IO[bytes]) -> None:
        """Move aside a stream that was cut off, since no reader could get past it."""
        whole = survey(file, self.name).whole
        if whole == file.seek(0, os.SEEK_END):
            return
        problem = f"{self.name} is cut off or damaged from byte {whole}"
        aside = self._target.with_name(f"{self._target.name[:50]}.{os.urandom(3).hex()}.cut")
        try:
            with whole_file(aside, overwrite=False, follow=False, like=file.fileno()) as copy:
                _copy(file.fileno(), whole, copy)
            os.truncate(self._target, whole)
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
