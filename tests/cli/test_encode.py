"""encode and decode."""

import base64
import os
import select
import subprocess

import pytest
from systems import COMMAND, posix_only

import prefixcode as pc

CODER = pc.MessageCoder(pc.Code.from_lengths({b"hello": 1} | dict.fromkeys(range(256), 9)))


@pytest.fixture(autouse=True)
def saved(cli):
    pc.save(CODER, "c.json")


def test_lines_round_trip(cli):
    messages = [b"hello!", b"", b" caf\xe9\x1b", b"a\rb"]
    text = b"\n".join(messages) + b"\n"
    for flags, spell in ([], bytes.hex), (["--base64"], lambda b: base64.b64encode(b).decode()):
        coded = cli("encode", "c.json", *flags, stdin=text)
        assert coded.splitlines() == [spell(CODER.encode(message)) for message in messages]
        assert cli.result("decode", "c.json", *flags, stdin=coded).stdout_bytes == text


@pytest.mark.parametrize("message", [b"a\nb", b"a\r", b"\xff\n"])
def test_each_option_that_a_refusal_offers_works(cli, message):
    coded = CODER.encode(message).hex() + "\n"
    offers = cli.error("decode", "c.json", stdin=coded).strip().partition("; use ")[2]
    for flags in map(str.split, offers.split(" or ")):
        line = cli("decode", "c.json", *flags, stdin=coded)
        assert cli("encode", "c.json", *flags, stdin=line) == coded


@pytest.mark.parametrize(("line", "cause"), [("SH8=", "--base64"), ("ff", "bit")])
def test_an_error_names_the_line_and_keeps_those_before(cli, line, cause):
    result = cli.result("decode", "c.json", stdin=f"487f\n{line}\n487f\n")
    assert (result.exit_code, result.stdout) == (1, "hello!\n")
    assert "line 2" in result.stderr and cause in result.stderr


def test_a_codebook_serves_if_it_has_every_byte(cli):
    cli("build", "-", "--count", "bytes", "--alphabet", "bytes", "-o", "all.json", stdin="hello")
    assert cli("decode", "all.json", stdin=cli("encode", "all.json", stdin="hi\n")) == "hi\n"
    cli("build", "-", "--count", "bytes", "-o", "some.json", stdin="hello")
    assert "--alphabet bytes" in cli.result("encode", "some.json", stdin="").stderr


def test_other_commands_know_a_coder(cli):
    assert "a message coder" in cli.error("build", "c.json")
    assert "a message coder" in cli.error("analyze", "--weights", "1,2", "--code", "c.json")


@posix_only("pseudo-terminals")
def test_a_terminal_gets_each_answer_at_once_and_as_text():
    screen, terminal = os.openpty()
    command = [*COMMAND, "decode", "c.json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=terminal, bufsize=0) as child:
        child.stdin.write(CODER.encode(b"\x1b[2J\xff").hex().encode() + b"\n")
        assert select.select([screen], [], [], 30)[0]
        assert os.read(screen, 99).rstrip() == rb"\x1b[2J\xff"
    os.close(screen)
    os.close(terminal)


def test_nothing_is_guessed_dropped_or_replaced(cli):
    pc.save(coder := pc.train({b"ok", b"fine"}), "c")
    assert "--encoding bytes" in cli.error("encode", "c", stdin=b"a\0b\0c\0d\0e\n")
    result = cli.result("encode", "c", "--encoding", "cp1251", stdin=b"ok\n\x98\n")
    assert (result.stdout, "line 2" in result.stderr) == (coder.encode(b"ok").hex() + "\n", True)
    assert cli("encode", "c", "--messages", "json", stdin="\n") == "\n"
    assert "would replace" in cli.error("export", "c", "-o", "c", "-f") and pc.load("c") == coder
    assert "prefixcode export" in cli.error("train", "c", "-o", "c.h")
