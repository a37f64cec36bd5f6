"""train and encode get the same messages from the same file, with the same options."""

import json
import select
import shlex
import subprocess
from pathlib import Path

import pytest
from systems import COMMAND, posix_only

import prefixcode as pc
from prefixcode.cli import line_filter

# Each byte is its own codeword, so a packet is its message.
CODER = pc.MessageCoder(pc.Code.from_lengths(dict.fromkeys(range(256), 8)))
TEXTS = ["Tür öffnen".encode(), b"Akku schwach"]
FRAMES = [b"\xa1\xb2\0\n\xff", b"\xa1\xb2\1\0\xff"]
ANDROID = (
    '<?xml version="1.0" encoding="utf-8"?>\n<resources>\n  <string name="open">Tür öffnen</string>'
    '\n  <string name="low">Akku schwach</string>\n</resources>\n'
)
APPLE = '/* door */\n"open" = "Tür öffnen";\n"low" = "Akku schwach";\n'
PO = 'msgid "open"\nmsgstr "Tür öffnen"\n\nmsgid "low"\nmsgstr "Akku schwach"\n'
JSON = '{\n  "open": "Tür öffnen",\n  "low": "Akku schwach"\n}\n'
HEX_COLUMN = "time,frame\n0,A1B2000AFF\n1,A1B20100FF\n"
RECORDS = '{"id": "1", "text": "Tür öffnen"}\n{"id": "2", "text": "Akku schwach"}\n'
ROWS = json.dumps({"rows": list(map(json.loads, RECORDS.splitlines()))})


@pytest.fixture(autouse=True)
def saved(cli):
    pc.save(CODER, "c.json")


def write(name, data):
    Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    return name


def encoded(cli, *arguments, stdin=None):
    return list(map(bytes.fromhex, cli("encode", "c.json", *arguments, stdin=stdin).splitlines()))


@pytest.mark.parametrize(
    ("name", "data", "options", "expected"),
    [
        ("m.hex", "a1b2000aff\na1b20100ff\n", "", FRAMES),
        ("m.b64", "obIACv8=\nobIBAP8=\n", "", FRAMES),
        ("m.hex", "00ff\n", "--messages text", [b"00ff"]),
        ("m.txt", b"\n".join(TEXTS).decode().encode("utf-16-le"), "", TEXTS),
        ("de.po", PO, "", TEXTS),
        ("de.po", PO, "--field msgid", [b"open", b"low"]),
        ("de.json", JSON, "", TEXTS),
        ("de.json", JSON.replace("\n", ""), "--field low", TEXTS[1:]),
        ("de.properties", "# door\nopen=Tür öffnen\nlow=Akku schwach\n", "", TEXTS),
        ("de.xml", ANDROID, "", TEXTS),
        ("de.strings", APPLE.encode("utf-16"), "", TEXTS),
        ("de.yml", "de:\n  door:\n    open: Tür öffnen\n  low: Akku schwach\n", "", TEXTS),
        ("all.yaml", "en: {low: Battery low}\nde: {low: Akku schwach}\n", "--field de", TEXTS[1:]),
        ("m.xml", "<t>1</t>\n<t>2</t>\n", "", [b"<t>1</t>", b"<t>2</t>"]),
        ("m.jsonl", RECORDS, "--field text", TEXTS),
        ("m.jsonl", '{"f": "obIACv8="}\n', "--field f --messages base64", FRAMES[:1]),
        ("m.json", '["a1b2000aff", "a1b20100ff"]', "--messages hex", FRAMES),
        ("m.csv", HEX_COLUMN, "--column frame --messages hex", FRAMES),
        ("m.csv", HEX_COLUMN, "--column 2 --messages table", [b"A1B2000AFF", b"A1B20100FF"]),
        ("m.csv", "data\nobIACv8=\nobIBAP8=\n", "--messages base64", FRAMES),
        ("m.csv", "a1,b2,00,0a,ff\n", "--messages hex", FRAMES[:1]),
    ],
)
def test_both_read_the_same(cli, name, data, options, expected):
    arguments = write(name, data), *options.split()
    assert encoded(cli, *arguments) == expected
    cli("train", *arguments, "--table-bytes", 352, "--other-sizes", "none", "-o", "t.json")
    assert pc.load("t.json") == pc.train(expected, table_bytes=352)


@pytest.mark.parametrize(
    ("name", "data", "options", "expected"),
    [
        ("m.csv", HEX_COLUMN, "--column frame", FRAMES),
        ("m.csv", "frame\n0xa1 0xb2 0x00 0x0a 0xff\n", "", FRAMES[:1]),
        ("m.jsonl", '{"f": "obIACv8="}\n', "--field f", FRAMES[:1]),
        ("m.jsonl", RECORDS.replace('"id": "1", ', ""), "", TEXTS),
        ("m.json", ROWS, "", [b"1", b"2"]),
        ("m.json", ROWS, "--field none", [b"1", TEXTS[0], b"2", TEXTS[1]]),
        ("m.txt", "a1b2000aff\n", "", FRAMES[:1]),
        ("m.txt", PO, "", TEXTS),
        ("m.txt", JSON, "", TEXTS),
        ("m.txt", APPLE, "", TEXTS),
        ("m.txt", ANDROID, "", TEXTS),
    ],
)
def test_each_answer_to_a_question_works(cli, name, data, options, expected):
    arguments = write(name, data), *options.split()
    offers = cli.error("train", *arguments).strip().rpartition("; use ")[2]
    results = [encoded(cli, *arguments, *shlex.split(offer)) for offer in offers.split(" or ")]
    assert results[0] == expected and all(results)


@pytest.mark.parametrize(
    ("name", "data"), [("m.txt", "a1b2\n00ff\n"), ("m.csv", HEX_COLUMN), ("m.jsonl", RECORDS)]
)
@pytest.mark.parametrize("is_large", [False, True])
def test_where_train_asks_encode_takes_the_lines_and_says_so(
    cli, name, data, is_large, monkeypatch
):
    monkeypatch.setattr(line_filter, "_MOST_BYTES_AT_ONCE", 0 if is_large else 999)
    assert encoded(cli, write(name, data)) == data.encode().splitlines()
    assert encoded(cli, stdin=data) == data.encode().splitlines()
    notes = cli.result("encode", "c.json", name).stderr
    assert notes.startswith("Note: encoded as text, but") and notes.count("\n") == 1
    assert cli.result("encode", "c.json", name, "--messages", "text").stderr == ""


@pytest.mark.parametrize("name", ["m.yml", "m.json", "m.strings", "m.po", "m.hex"])
def test_a_misleading_suffix_is_named(cli, name):
    for command in ("train",), ("encode", "c.json"):
        assert "because of the suffix; --messages text" in cli.error(
            *command, write(name, "on\noff\n")
        )
    assert encoded(cli, name, "--messages", "text") == [b"on", b"off"]


def test_a_catalogue_has_no_encoding_of_raw_bytes(cli):
    options = write("m.po", PO), "--messages", "gettext"
    assert "leave out --encoding" in cli.error("train", *options, "--encoding", "bytes")
    assert encoded(cli, *options) == TEXTS


@pytest.mark.parametrize(
    ("name", "data", "options"),
    [
        ("m.txt", "a\n\nb\n", ""),
        ("m.jsonl", '"a"\n\n"b"\n', ""),
        ("m.jsonl", '{"t": "a"}\n{}\n{"t": "b"}\n', "--field t"),
        ("m.csv", "n,t\n1,a\n2,\n3,b\n", "--column t"),
        ("m.yml", "a: a\nb: ''\nc: ~\nd: b\n", ""),
    ],
)
def test_an_empty_message_keeps_its_line(cli, name, data, options):
    assert encoded(cli, write(name, data), *options.split()) == [b"a", b"", b"b"]
    assert encoded(cli, write(name, ""), *options.split()) == []


def test_decode_gives_back_the_messages_of_any_format(cli):
    coded = cli("encode", "c.json", write("m.properties", "a=two\\nlines\nb=\n"))
    assert cli("decode", "c.json", "--messages", "json", stdin=coded) == '"two\\nlines"\n""\n'
    result = cli.result("encode", "c.json", write("m.hex", "00ff\n"))
    assert cli("decode", "c.json", *result.stderr.split()[-2:], stdin=result.stdout) == "00ff\n"


@posix_only("select on pipes")
@pytest.mark.parametrize(
    ("options", "line"),
    [("", b"12"), ("--messages json", b'"12"'), ("--field f --messages hex", b'{"f": "3132"}')],
)
def test_each_line_of_a_pipe_is_answered_as_it_comes(options, line):
    command = [*COMMAND, "encode", "c.json", *options.split()]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, bufsize=0, **pipes) as child:
        for _ in range(2):
            child.stdin.write(line + b"\n")
            assert select.select([child.stdout], [], [], 30)[0]
            assert child.stdout.readline() == b"3132\n"


def test_the_originals_can_stand_in_for_missing_and_fuzzy_translations(cli):
    gaps = 'msgid "shut"\nmsgstr ""\n\n#, fuzzy\nmsgid "hot"\nmsgstr "kalt"\n\n'
    plural = 'msgid "door"\nmsgid_plural "doors"\nmsgstr[0] "Tor"\nmsgstr[1] ""\n\n'
    write("de.po", gaps + plural + PO)
    expected = [b"shut", b"hot", b"Tor", b"doors", *TEXTS]
    assert encoded(cli, "de.po", "--fallback") == expected
    report = cli.json("train", "de.po", "--fallback", "-o", "de.json")["report"]
    assert pc.load("de.json") == pc.train(expected)
    assert report["fingerprint"] == pc.train(expected).fingerprint
    assert cli.result("train", "de.po").stderr.count("--fallback uses the originals") == 2


def test_only_gettext_has_originals(cli):
    write("de.json", '{"open": null, "low": "Akku schwach"}')
    assert "--fallback" not in cli.result("train", "de.json").stderr
    assert "only a gettext catalogue" in cli.error("train", "de.json", "--fallback")
