"""Turning any expected error into a one-line message and an exit status."""

import errno
import io
import os
import signal
import sys
import threading
from functools import partial
from typing import Any

import click

from ..errors import OptionNeededError, PrefixCodeError
from ..support.system import system
from ..support.text import printable
from ..tables.grid import NotATableError

EXPECTED = (PrefixCodeError, OSError, MemoryError, ImportError, UnicodeError)


def as_flag(option: str) -> str:
    """Spell a library option, "keyword=value", as a command-line flag.

    >>> as_flag("skip_rows=2"), as_flag("header=False")
    ('--skip-rows 2', '--no-header')
    """
    key, _, value = option.partition("=")
    name = key.replace("_", "-")
    if key == "code_option" or value not in ("", "True", "False"):
        return f"--{name} {system.quote(value.replace(chr(9), 'tab'))}"
    return f"--no-{name}" if value == "False" else f"--{name}"


def message_of(error: BaseException) -> str:
    """The message for the user, with library options spelled as flags."""
    match error:
        case OptionNeededError(args=(problem, *options)):
            text = f"{problem}; use {' or '.join(map(as_flag, options))}"
        case NotATableError(args=(problem,)):
            text = f"{problem}; if this is data, use --count bytes, chars, words or lines"
        case FileExistsError(filename=name):
            text = f"{name} already exists; use --force to replace it"
        case PermissionError(filename=str(name)) if os.path.isdir(name):  # noqa: PTH112
            text = f"{name}: {os.strerror(errno.EISDIR)}"  # Windows says only "access denied"
        case OSError(filename=name, strerror=reason) if reason:
            text = f"{name}: {reason}" if name else reason
        case MemoryError():
            text = "out of memory"
        case _:
            text = str(error)
    return printable(text)


class Commands(click.Group):
    """A command group that reports errors, signals and broken pipes without a traceback."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        _prepare_streams()
        try:
            # On Windows, Click would expand wildcards and variables even in options' values.
            kwargs.setdefault("windows_expand_args", False)
            return super().main(*args, **kwargs)
        except OSError as error:  # from --help or --version, which come before `invoke`
            _drop_output()
            sys.exit(f"Error: {message_of(error)}")

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        _exit_on_stop_signals(ctx)
        try:
            status = super().invoke(ctx)
            sys.stdout.flush()
            if status:
                ctx.exit(status)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)
        except EXPECTED as error:
            if isinstance(error, BrokenPipeError):
                _drop_output()
                ctx.exit(141)  # as if ended by SIGPIPE
            try:
                sys.stdout.flush()
            except OSError:
                _drop_output()
            raise click.ClickException(message_of(error)) from None


def _prepare_streams() -> None:
    """Make the standard streams safe to use, however the process was started."""
    # Python sets a closed stream to None. Opening /dev/null in the wrong direction gives a stream
    # that fails as a closed one does. Writes to a closed stderr are discarded.
    sys.stdin = sys.stdin or os.fdopen(os.open(os.devnull, os.O_WRONLY))
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or io.StringIO()
    if isinstance(raw := getattr(sys.stdout, "buffer", None), io.FileIO):
        # Under PYTHONUNBUFFERED, Python loses the rest of a partial write.
        sys.stdout = os.fdopen(raw.fileno(), "w", encoding=sys.stdout.encoding, closefd=False)
    sys.stdout = system.telling_of_broken_pipes(sys.stdout)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=system.redirected_encoding(), errors="backslashreplace")


def _exit_on_stop_signals(ctx: click.Context) -> None:
    """Turn signals such as SIGTERM into an exception, so that unfinished output is removed."""
    if threading.current_thread() is not threading.main_thread():
        return  # only the main thread may set handlers
    for stop in system.STOP_SIGNALS:
        if signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, lambda number, _: sys.exit(128 + number))
            ctx.call_on_close(partial(signal.signal, stop, signal.SIG_DFL))


def _drop_output() -> None:
    """Send stdout to the null device, so that the flush at exit cannot fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
