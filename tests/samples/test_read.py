"""Reading sample messages from users' files."""

import csv
import gettext
import io
import struct

import openpyxl
import pytest

import prefixcode as pc
from prefixcode.limits import MAX_LINE_CHARACTERS
from prefixcode.samples.formats import Options
from prefixcode.samples.lines import split_lines
from prefixcode.samples.read import read_messages
from prefixcode.tables.grid import Hints


def read(name, data, kind=None, column=None, **options):
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    file.name, hints = name, Hints(**options)
    return read_messages(file, Options(kind, column, hints)), "\n".join(hints.notes)


def utf8(*texts):
    return [text.encode() for text in texts]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_in_any_unicode(encoding, end):
    texts = [" Tür offen ", "a\x0bb\u2028c", "last"]
    data = end.join(texts).encode(encoding)
    assert read("m.txt", data)[0] == utf8(*texts)
    trickled = split_lines([bytes([byte]) for byte in data], None, print)
    assert list(trickled) == utf8(*texts)


def test_bytes_are_kept_unless_an_encoding_is_given():
    messages, notes = read("m.txt", b"ok\n\ncaf\xe9\r\n")
    assert messages == [b"ok", b"caf\xe9"]
    assert "line 3 is not UTF-8" in notes and "empty lines: 1 (line 2)" in notes
    assert read("m.txt", b"caf\xe9\n", encoding="cp1252") == (utf8("café"), "")
    assert read("m.txt", b"\xff\xfea\r\n", encoding="bytes") == ([b"\xff\xfea\r"], "")


@pytest.mark.parametrize(
    ("name", "data", "options", "expected"),
    [
        ("m.hex", "00ff\n0A:0b\n0x01, 0x02\n", {}, [b"\0\xff", b"\n\v", b"\1\2"]),
        ("m", "AP8=\n-_8\n", {"kind": "base64"}, [b"\0\xff", b"\xfb\xff"]),
        ("m", "00ff\n", {"kind": "text"}, [b"00ff"]),
        ("m", "open\nshut\n", {}, [b"open", b"shut"]),
        ("m.jsonl", '"a\\nb"\r\n\n"\u2028"', {}, utf8("a\nb", "\u2028")),
        ("m.json", '[\n "a",\n "b"\n]', {}, [b"a", b"b"]),
        ("m.log", '{"p": {"t": "a"}}\n{"p.t": "b"}\n{}', {"column": "p.t"}, [b"a", b"b"]),
        ("m.csv", 'id,Text\n1," a,""b""\nc"\n2,07 ', {"column": "text"}, [b' a,"b"\nc', b"07 "]),
        ("m.csv", 'id, text\n1, "a, b"\n', {"column": "text"}, [b"a, b"]),
        ("m.csv", "Log\n\nid;text\n1;a, b\n2;\n3;c\n", {"column": "2"}, [b"a, b", b"c"]),
        ("m.csv", "sep=|\na|b,c\n", {"column": "2", "header": False}, [b"b,c"]),
        ("m.csv", 'text\n"a, b"\nc\n', {}, [b"a, b", b"c"]),
        ("m.tsv", 'n\ttext\n1\t"a" b\n', {"column": "text"}, [b'"a" b']),
    ],
)  # fmt: skip
def test_kinds(name, data, options, expected):
    assert read(name, data, **options)[0] == expected


@pytest.mark.parametrize(
    ("name", "data", "options", "cause"),
    [
        ("m.txt", "\n\n", {}, "no messages"),
        ("m.txt", "00ff\n1a2b3c\n", {}, "messages='hex' or messages='text'"),
        ("m.txt", "AP8=\nSGVsbG8h\n", {}, "look like base64"),
        ("m.txt", '"a"\n"b"\n', {}, "look like json"),
        ("m.txt", 'msgid "a"\nmsgstr "b"\n', {}, "look like gettext"),
        ("m.bin", bytes(range(256)) * 9, {}, "not text"),
        ("m.txt", b"a\nb\n\xff\n", {"encoding": "utf-8"}, "line 3 is not valid utf-8"),
        ("m.hex", "00\nabc\n", {}, "line 2: 'abc' is not whole bytes"),
        ("m.jsonl", '{"n": 1, "t": "a"}', {}, "field='t'"),
        ("m.jsonl", '{"t": "a"}', {"column": "x"}, "no object has text in 'x'"),
        ("m.jsonl", '"a"\n7\n', {}, "line 2: 7 is not a string"),
        ("m.jsonl", '"a"\n"b\n', {}, "line 2 is not valid JSON"),
        ("m.jsonl", '"\\ud800"', {}, "lone surrogate"),
        ("m.json", '{"a": "+2AA-"}', {"encoding": "utf-7"}, "lone surrogate"),
        ("m.csv", "id,text\n1,a\n", {}, r"several columns: 1 \('id'\), 2 \('text'\)"),
        ("m.csv", "id,text\n1,a\n2,b,c\n", {"column": "text"}, "line 3 has more cells"),
        ("m.csv", 'id,text\n1,a\n2,"b\n3,c\n', {"column": "text"}, "line 3 is not valid CSV"),
        ("m.csv", "a,b;c\nd,e;f\n", {"column": "1"}, "delimiter is not clear"),
        ("m.pot", 'msgid "a"\nmsgstr ""\n', {}, "field='msgid'"),
        ("m.po", 'msgid "a"\nmsgstr "b"\nmsgid "c"\n', {}, "incomplete"),
        ("m.po", 'msgid "a"\nmsgid "b"\n', {}, "line 1: .* no msgstr"),
        ("m.po", 'msgid "a"\nmsgstr "\\q"\n', {}, "not a valid escape"),
    ],
)
def test_refusals(name, data, options, cause):
    with pytest.raises(pc.PrefixCodeError, match=cause):
        read(name, data, **options)


def test_a_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["id", "text"], [1, " a "], [2, "#N/A"], [3, 12]]:
        book.active.append(row)
    book.save(file)
    messages, notes = read("book", file.getvalue(), column="text")
    assert (messages, notes) == ([b" a ", b"12"], "skipped cells with errors: 1 (row 3)")


HEADER = "Content-Type: text/plain; charset=KOI8-R\nPlural-Forms: nplurals=2; plural=n != 1;\n"
ENTRIES = {"": HEADER, "file\0files": "файл\0файлы", "menu\4open": 'да\n"A"'}
PO = r"""msgid ""
msgstr "Content-Type: text/plain; charset=KOI8-R\n"

#~ msgid "old"
#~ msgstr "старый"

#, c-format, fuzzy
msgid "guess"
msgstr "может"

msgid "file"
msgid_plural "files"
msgstr[0] "файл"
msgstr[1] "фа"
  "йлы"

msgctxt "menu"
msgid "open"
msgstr "\304а\n\"\x41\""

msgid "new"
msgstr ""
""".encode("koi8_r")


def compiled(order):
    texts = [text.encode("koi8_r") for text in (*ENTRIES, *ENTRIES.values())]
    data = struct.pack(f"{order}7I", 0x950412DE, 0, len(ENTRIES), 28, 28 + 8 * len(ENTRIES), 0, 0)
    at = 28 + 8 * len(texts)
    for text in texts:
        data += struct.pack(f"{order}2I", len(text), at)
        at += len(text) + 1
    return data + b"\0".join(texts) + b"\0"


@pytest.mark.parametrize("order", "<>")
def test_catalogues_agree_with_gettext(order):
    theirs = gettext.GNUTranslations(io.BytesIO(compiled(order)))
    forms = [theirs.ngettext("file", "files", n) for n in (1, 2)]
    expected = utf8(*forms, theirs.pgettext("menu", "open"))
    assert read("any", compiled(order))[0] == expected
    assert read("any", compiled(order), column="msgid")[0] == [b"file", b"files", b"open"]
    messages, notes = read("ru.po", PO)
    assert messages == expected
    assert all(f"{what}: 1" in notes for what in ("fuzzy entries", "obsolete entries", "lations"))


def test_a_cut_catalogue_is_refused():
    for size in range(4, len(compiled("<")) - 1):
        with pytest.raises(pc.PrefixCodeError, match="truncated"):
            read("m.mo", compiled("<")[:size])


@pytest.mark.parametrize(
    ("name", "data", "options", "expected"),
    [
        ("m.csv", ",text\n0,a\n1,b\n2,c\n", {"column": "text"}, "abc"),
        ("m.csv", ",text\n0,a\n1,b\n2,c\n", {"column": "2"}, "abc"),
        ("m.csv", "text\na;1\nb;2\nc;3\n", {"column": "text"}, ["a;1", "b;2", "c;3"]),
        ("m.tsv", 'n\ttext\n1\t"a\n2\tb\n3\t5"\n', {"column": "text"}, ['"a', "b", '5"']),
        ("m.txt", "上海\rb\r".encode("utf-16"), {}, ["上海", "b"]),
        ("m.txt", "a\r\nb\r\n".encode("cp037"), {"encoding": "cp037"}, "ab"),
    ],
)
def test_rows_and_cells_stay_whole(name, data, options, expected):
    assert read(name, data, **options)[0] == utf8(*expected)


def test_a_cell_of_data_is_not_taken_for_a_heading():
    with pytest.raises(pc.PrefixCodeError, match="no column 'text'"):
        read("m.csv", "id,msg\n1,hello\n2,text\n3,more\n", column="text")


def test_cells_and_lines_may_be_as_long_as_the_limit():
    before, cell = csv.field_size_limit(), "x " * 100_000
    assert read("m.csv", f'id,text\n1,"{cell}"\n', column="text")[0] == utf8(cell)
    longest = b"x" * MAX_LINE_CHARACTERS
    with pytest.raises(pc.PrefixCodeError, match=f"line 2 .*limit.*{MAX_LINE_CHARACTERS}"):
        read("m.csv", b"id,text\n1,x" + longest, column="text", delimiter=",")
    assert csv.field_size_limit() == before
    assert list(split_lines([longest + b"\r\n"], None, print)) == [longest]
    with pytest.raises(pc.PrefixCodeError, match="line 1 is longer"):
        list(split_lines([longest + b"x\n"], None, print))


@pytest.mark.parametrize(
    "cells",
    [
        ["20240101", "20240102"],
        ["2024-01-01", "2024-01-02"],
        ["A1", "B2"],
        ["face", "decade"],
        ["open", "shut", "AB12"],
        ["123e4567-e89b-12d3-a456-426614174000"],
    ],
)
def test_numbers_dates_and_names_do_not_look_like_spelled_bytes(cells):
    assert read("m.csv", "\n".join(["text", *cells]), column="text") == (utf8(*cells), "")
