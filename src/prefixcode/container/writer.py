"""A file object that compresses what is written to it, in constant memory."""

import atexit
import gc
import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import PrefixCodeError
from ..support.destinations import Destination
from ..support.notes import log_note
from .blocks import BLOCK_SYMBOLS
from .content import as_content
from .models import Model
from .packing import StreamWriter
from .records import flat_bytes

# Maps each open writer to the layer below it. This strong reference stops the garbage collector
# from closing the lower layer first when both are part of a cycle.
_OPEN: WeakKeyDictionary["Writer | TextWriter", object] = WeakKeyDictionary()
_EXIT_WAIT_SECONDS = 2


class Writer(io.BufferedIOBase):
    """Compresses into a destination, which it owns. After a failure it writes no end mark."""

    mode = "wb"

    def __init__(self, destination: Destination, name: Any, model: Model, threads: int) -> None:
        self.name, self._destination, self._model, self._threads = name, destination, model, threads
        self._pending, self.position = bytearray(), 0
        self._process, self._lock = os.getpid(), threading.RLock()
        self._stream: StreamWriter | None = None
        self._is_late = False  # Python is exiting, and nobody may be left to close the file
        _OPEN[self] = destination
        with self._at_work():
            self._started()

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """True, as in gzip, so that a text layer supports `tell` and writes a byte-order mark."""
        return True

    def tell(self) -> int:
        return self.position

    def write(self, data: Any) -> int:
        view = memoryview(data)
        rest = flat_bytes(view)
        if self.closed:
            raise ValueError("write to a closed file")
        if self.is_inherited:
            raise PrefixCodeError("a compressed file is written only by the process that opened it")
        with self._lock:
            try:
                while len(rest) >= (room := BLOCK_SYMBOLS - len(self._pending)):
                    self._pending += rest[:room]
                    rest = rest[room:]
                    self._add_pending()
                self._pending += rest
                self.position += view.nbytes
                if self._is_late:
                    self._finish()
            except BaseException as error:
                self._fail(error)
                raise
        return view.nbytes

    def flush(self) -> None:
        """Write out all pending data, unless the destination appears only when it is closed."""
        super().flush()
        if self._stream and not (self._destination.is_held_back or self.is_inherited):
            with self._at_work():
                self._add_pending()
                self._stream.flush()
                self._destination.commit()

    def close(self) -> None:
        if not (self.closed or self.is_inherited):
            with self._at_work():
                self._finish()
        self.abandon()

    def abandon(self) -> None:
        """Close without finishing the stream."""
        stream, self._stream, self._pending = self._stream, None, bytearray()
        super().close()
        try:
            if stream:
                stream.close()
        finally:
            if self._model.base:
                self._model.base.close()
            self._destination.close()

    def finish_for_exit(self) -> None:
        """End the stream at exit. The file stays open: later writes add further streams."""
        if not self._lock.acquire(timeout=_EXIT_WAIT_SECONDS):
            self._is_late = True
            raise PrefixCodeError("a daemon thread is still writing to it")
        try:
            _flush_layers_above(self)
            with self._at_work():
                self._is_late, self._threads = True, 1
                self._finish()
        finally:
            self._lock.release()

    def work_alone(self) -> None:
        """See `Pipeline.work_alone`."""
        self._threads = 1
        if self._stream:
            self._stream.work_alone()

    @property
    def is_inherited(self) -> bool:
        """Whether this is a forked child's copy, which must leave the file alone."""
        return os.getpid() != self._process

    @contextmanager
    def _at_work(self) -> Iterator[None]:
        """Hold the lock, and abandon the file if the block raises."""
        with self._lock:
            try:
                yield
            except BaseException as error:
                self._fail(error)
                raise

    def _fail(self, error: BaseException) -> None:
        # An interrupt does not mention the file, so whoever catches it may think it is still open.
        if not isinstance(error, Exception) and self._destination.is_held_back:
            log_note(f"interrupted while writing, so nothing is saved to {self.name!r}")
        self.abandon()

    def _started(self) -> StreamWriter:
        if self._stream is None:
            write = self._destination.write
            self._stream = StreamWriter(
                lambda pieces: write(b"".join(pieces)), as_content(b""), self._model, self._threads
            )
        return self._stream

    def _add_pending(self) -> None:
        if self._pending:
            block, self._pending = self._pending, bytearray()
            self._started().add(np.frombuffer(block, np.uint8))

    def _finish(self) -> None:
        self._add_pending()
        if stream := self._stream:
            stream.finish()
            stream.close()
            self._stream = None
            self._destination.commit()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if _is_clean_end(error):
            self.close()
        else:
            self.abandon()

    def __del__(self) -> None:
        """Unlike the inherited finalizer, this one lets Python print an error."""
        if not self._is_late:
            self.work_alone()
            self.close()


class TextWriter(io.TextIOWrapper):
    """A text layer over a `Writer`, which handles errors, forks and exit in the same way."""

    def __init__(self, writer: Writer, follows_text: bool, *options: str | None) -> None:
        self._writer: Writer | None = None
        # A text layer writes a byte-order mark only if it finds itself at position 0.
        writer.position = int(follows_text)
        super().__init__(writer, *options)  # type: ignore[arg-type]
        writer.position = 0
        self._writer = _OPEN[self] = writer

    def detach(self) -> Any:
        writer = super().detach()
        self._writer = None
        return writer

    def close(self) -> None:
        if self._writer and self._writer.is_inherited:
            self._writer.abandon()
        super().close()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if self._writer and not _is_clean_end(error):
            self._writer.abandon()
        self.close()

    def __del__(self) -> None:
        if self._writer:
            self._writer.work_alone()
            self.close()


def _is_clean_end(error: BaseException | None) -> bool:
    """Whether a `with` block ended normally. sys.exit(0) and closing a generator count."""
    if isinstance(error, SystemExit):
        return error.code in (None, 0)
    return error is None or isinstance(error, GeneratorExit)


def _refuse_text_after_fork() -> None:
    """Make a child's text writes raise. Otherwise they would be buffered and lost."""
    for file, writer in list(_OPEN.items()):
        if isinstance(file, TextWriter) and isinstance(writer, Writer):
            vars(file)["write"] = lambda _, writer=writer: writer.write(b"")


class _AfterExitHandlers:
    """Finishes the open files when `atexit` releases it, after every handler has run."""

    def __del__(self) -> None:
        # Iterating over _OPEN itself would fail if a daemon thread opened a file meanwhile.
        for file in [reference() for reference in _OPEN.keyrefs()]:
            if isinstance(file, Writer) and not (file.closed or file.is_inherited):
                try:
                    file.finish_for_exit()
                except Exception as error:
                    log_note(f"could not finish {file.name!r}: {error}")


def _flush_layers_above(file: object) -> None:
    """Flush the text layers and buffers that wrap `file`: finalisers may run too late."""
    for layer in gc.get_referrers(file):
        is_text = isinstance(layer, io.TextIOWrapper) and layer.buffer is file
        if is_text or (isinstance(layer, io.BufferedWriter) and layer.raw is file):
            _flush_layers_above(layer)
            layer.flush()


atexit.register(id, _AfterExitHandlers())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_refuse_text_after_fork)
