"""What only Windows does: open files, reserved names, code pages, Ctrl-Break and wildcards."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from unittest.mock import Mock

import pytest
from systems import COMMAND, not_wine, windows_only
from written_files import stored

import prefixcode as pc

pytestmark = [windows_only, pytest.mark.usefixtures("in_an_empty_folder")]
DATA = b"\r\n\x1a\n\r" * 50_000  # what a stream in text mode would alter


def command(*arguments, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.run([*COMMAND, *arguments], **streams | options)


def names():
    return sorted(path.name for path in Path().iterdir())


def test_pipes_and_redirections_are_binary():
    Path("a").write_bytes(DATA)
    line = subprocess.list2cmdline(COMMAND)
    subprocess.run(f"{line} compress < a | {line} decompress > b", shell=True, check=True)
    assert Path("b").read_bytes() == DATA
    assert command("compress", input=DATA).stdout == pc.compress(DATA)


def test_a_file_that_is_open_is_not_replaced_and_the_error_says_why(cli):
    Path("code.json").write_text("old")
    with Path("code.json").open():
        error = cli.error("build", "--weights", "1,2", "-f", "-o", "code.json")
    assert "code.json: cannot replace a file that is open in a program" in error
    assert (names(), Path("code.json").read_text()) == (["code.json"], "old")


def test_a_file_that_is_open_for_a_moment_is_replaced():
    with Path("f").open("wb") as scanner, pc.open("f", "wb") as file:
        file.write(b"new")
        threading.Timer(0.2, scanner.close).start()
    assert (names(), stored()) == (["f"], b"new")


def test_an_append_waits_for_a_reader_that_shuts_writers_out():
    import _winapi

    Path("f").write_bytes(pc.compress(b"old "))
    with pc.open("f", "ab") as file:
        file.write(b"new")
        only_readers = 1
        handle = _winapi.CreateFile(
            "f", _winapi.GENERIC_READ, only_readers, 0, _winapi.OPEN_EXISTING, 0, 0
        )
        threading.Timer(0.2, _winapi.CloseHandle, [handle]).start()
    assert (names(), stored()) == (["f"], b"old new")


def test_a_replaced_file_is_the_model_for_rights_even_if_there_is_an_input(cli, monkeypatch):
    import ctypes

    asked, library = [], Mock()
    library.GetFileSecurityW = lambda name, *_: asked.append(Path(name).name)
    monkeypatch.setattr(ctypes, "WinDLL", lambda _: library)
    Path("a").write_bytes(DATA)
    cli("compress", "a")
    assert asked == []
    cli("decompress", "-f", "a.pfx")
    assert asked == ["a"]


def test_nul_is_no_terminal_and_no_file():
    Path("a").write_bytes(DATA)
    for arguments in (["-c", "a"], ["a", "-o", "NUL"], ["-o", "nul"]):
        result = command(
            "compress", *arguments, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL
        )
        assert (result.returncode, result.stderr, names()) == (0, b"", ["a"])
    result = command("build", "-", "-o", "NUL", input=b'{"a": 1, "b": 2}')
    assert (result.returncode, result.stderr, names()) == (0, b"", ["a"])


@pytest.mark.parametrize("name", ["campbell:0.5.json", "what?.json"])
def test_a_name_that_windows_forbids_leaves_nothing(cli, name):
    assert name in cli.error("build", "--weights", "1,2", "-o", name)
    assert names() == []


@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_a_colon_makes_no_hidden_stream(mode):
    with pytest.raises(OSError, match="cannot have a colon"):
        pc.open("log-12:30.pfx", mode)
    assert names() == []


def test_redirected_text_is_utf_8_whatever_the_code_page():
    assert "屋根".encode() in command("build", "--weights", "屋根=3,я=1").stdout
    assert "屋根.csv".encode() in command("build", "屋根.csv").stderr


@pytest.mark.parametrize("arguments", [["-c", "a.pfx"], ["-c", "a.pfx", "a.pfx"]])
def test_a_reader_that_leaves_ends_the_command_quietly(arguments):
    Path("a.pfx").write_bytes(pc.compress(DATA))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "decompress", *arguments], **pipes) as process:
        process.stdout.read(5)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_failed_read_is_not_taken_for_a_reader_that_left():
    program = """
from prefixcode.cli import main, transfer
def read(*_): raise OSError(22, "Invalid argument")
transfer._Counted.read = read
main(["compress", "a", "a"])
"""
    Path("a").write_bytes(DATA)
    result = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (result.returncode, result.stderr.count(b"Invalid argument")) == (1, 2)


def test_wildcards_match_as_they_do_for_dir(cli):
    for name in ("README", ".hidden"):
        Path(name).write_bytes(DATA)
    assert "none*: no file matches" in cli.error("compress", "none*")
    cli("compress", "*.*")
    assert names() == [".hidden", ".hidden.pfx", "README", "README.pfx"]


def test_wildcards_stand_for_files_only_where_files_are_meant():
    for name in ("a1.bin", "a[1].bin", "b.txt"):
        Path(name).write_bytes(DATA)
    command("compress", "a[1].bin", check=True)
    assert names() == ["a1.bin", "a[1].bin", "a[1].bin.pfx", "b.txt"]
    command("compress", "-f", "*.bin", check=True)
    assert Path("a1.bin.pfx").exists() and not Path("b.txt.pfx").exists()
    assert b"%PATH%" in command("build", "--weights", "%PATH%=1,~=2").stdout
    command("build", "-", "--delimiter", "*", input=b"a*1\nb*2\n", check=True)


def test_the_time_carries_over_to_a_name_in_any_script(cli):
    Path("屋根").write_bytes(DATA)
    os.utime("屋根", (10**9, 10**9))
    cli("compress", "屋根")
    assert (Path("屋根.pfx").stat().st_mtime, stored("屋根.pfx")) == (10**9, DATA)


def in_a_console(program):
    """Run in a new console that nobody sees, and return what is written to standard error."""
    start = f"import ctypes, os, signal, subprocess, sys, time\nCOMMAND = {COMMAND!r}\n"
    flags = subprocess.CREATE_NO_WINDOW
    command = [sys.executable, "-X", "utf8", "-c", start + program]
    return subprocess.run(command, capture_output=True, creationflags=flags, timeout=120).stderr


@pytest.mark.parametrize(
    ("key", "status"),
    [
        ("CTRL_C_EVENT", 130),
        pytest.param("CTRL_BREAK_EVENT", 149, marks=not_wine("sends no Ctrl-Break")),
    ],
)
def test_an_interrupt_leaves_no_output(key, status):
    said = in_a_console(f"""
ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)  # a parent may have turned Ctrl-C off
for number in (signal.SIGINT, signal.SIGBREAK):
    signal.signal(number, lambda *_: None)
process = subprocess.Popen([*COMMAND, "compress", "-o", "out"], stdin=subprocess.PIPE)
process.stdin.write(bytes(10**7))  # returns once the command is at work
ctypes.windll.kernel32.GenerateConsoleCtrlEvent(signal.{key}, 0)
time.sleep(1)
process.communicate()
print(process.returncode, file=sys.stderr)
""")
    assert (int(said.split()[-1]), b"Traceback" in said, names()) == (status, False, [])


def test_the_signal_of_ctrl_break_leaves_no_output(cli, monkeypatch):
    monkeypatch.setattr(
        "prefixcode._core.encode_block", lambda *_: signal.raise_signal(signal.SIGBREAK)
    )
    assert (cli.result("compress", "-o", "out", stdin=DATA).exit_code, names()) == (149, [])


def test_a_console_shows_any_script_and_takes_no_compressed_data():
    Path("a").write_bytes(DATA)
    said = in_a_console("""
import msvcrt
with open(os.open("CONOUT$", os.O_RDWR), "wb") as console:
    subprocess.run([*COMMAND, "compress", "-c", "a"], stdout=console)
    subprocess.run([*COMMAND, "build", "--weights", "Ωя=3,\\x1b=1"], stdout=console)
    screen, count = ctypes.create_unicode_buffer(2000), ctypes.c_ulong()
    handle = ctypes.c_void_p(msvcrt.get_osfhandle(console.fileno()))
    ctypes.windll.kernel32.ReadConsoleOutputCharacterW(handle, screen, 1999, 0, ctypes.byref(count))
print(screen.value, file=sys.stderr)
""").decode()
    assert "not written to a terminal" in said and "Ωя" in said and "\\x1b" in said
