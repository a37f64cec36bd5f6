"""Fuzz the readers of users' files, guided by coverage. `make fuzz-readers` runs this.

The arguments are names of readers, libFuzzer's flags, and files of findings to run again. An input
is one byte that picks the reader, two that pick the options, and then the file.
"""

import io
import logging
import re
import struct
import sys
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import Any

import atheris

with atheris.instrument_imports(include=["prefixcode"]):
    import prefixcode as pc
    from prefixcode.export.foreign_code import read_code
    from prefixcode.samples import lines as message_lines
    from prefixcode.samples.catalogues import yaml_texts  # noqa: F401, or it is not instrumented
    from prefixcode.samples.formats import FORMATS, Options
    from prefixcode.samples.input import Input
    from prefixcode.samples.read import each_message, read_messages
    from prefixcode.tables import decoding, grid

from targets import CODEBOOKS, FRAGMENTS, TABLES

ROOT = Path(__file__).parents[1]
OPTIONS: dict[str, list[Any]] = {
    "symbol_column": [1, 2, 9, "symbol"],
    "weight_column": [1, 2, 3, "weight"],
    "delimiter": [",", ";", " ", "tab", "->"],
    "encoding": ["cp1251", "utf-16", "gb18030", "utf-7", "unicode_escape", "idna"],
    "sheet": [1, 2, "Sound", "0"],
    "decimal": [".", ","],
    "header": [True, False],
    "total": [True, False],
    "skip_rows": [1, 3],
    "sum_duplicates": [True],
}
CODES = [b"a,0\nb,10\nc,11\n", b"symbol,length\na,1\nb,1\n", b'{"bits": [0, 2], "huffval": [1, 2]}']
LEGACY = [
    "".join(f"{word};{9 - k}\n" for k, word in enumerate(words.split())).encode(name)
    for name, words in {
        "cp1252": "e é été Ça œ ’", "koi8_r": "о е Что это", "gb18030": "的 一 我们 😀",
        "cp932": "の に 表 ソ", "cp874": "า น ที่", "cp1254": "İ ı için",
    }.items()
]  # fmt: skip
WORKBOOKS = [path.read_bytes() for path in sorted(ROOT.glob("tests/tables/workbooks/errors.*"))]
KINDS = [None, *FORMATS]
MESSAGES = [
    b"door open\r\n\r\ncaf\xe9\n", "ß\nя\n".encode("utf-16"), b"00ff\n0a:0b\n", b"AP8=\n-_8\n",
    b'"a\\nb"\nnull\n', b'{"text": "a", "b": {"c": "d"}}\n', b'[{"text": "a"}, {}]',
    b'Title\nid;text\n1;"a;""b""\nc"\n2;\n', b'id\ttext\n1\t"a" b\n',
    b'msgid ""\nmsgstr "Content-Type: text/plain; charset=latin-1\\n"\n\n#, fuzzy\nmsgid "a"\n'
    b'msgstr "b"\nmsgctxt "c"\nmsgid "d"\nmsgid_plural "e"\nmsgstr[0] "\\351"\n"\\x41\\t"\n',
    struct.pack("<9I", 0x950412DE, 0, 1, 20, 28, 3, 36, 3, 40) + b"a\0b\0c\0d\0",
    b'{"@@locale": "de", "a": {"text": "b", "c": ["d", null, 1]},\n"a": {"message": "e"}}',
    b"de: &d\n  a: no\n  b: [~, 'c', \"\\u00e9\"]\n  c: |\n    d\nat:\n  <<: *d\n---\n- !!str e\n",
    b"# a\nb\\ c = d\\\n  \\u00e9\\n\ne:\xe9\n", b'/* a */ "b" = "c\\U00e9\\101";\n// d\ne;',
    b'<?xml version="1.0" encoding="utf-8"?><resources><string name="a">"b" <b>\\u00e9</b>'
    b'<![CDATA[&]]></string><plurals name="c"><item quantity="one">@string/a</item></plurals>'
    b'<array name="d"><item>&amp;</item></array></resources>',
]  # fmt: skip
SIZES = [b"0", b"-1", b"16384", b"1048576", b"4294967295", b"9" * 20]


def tables(data: bytes, choice: int) -> None:
    rng = Random(choice)
    names = rng.sample(list(OPTIONS), choice % 4)
    weights = pc.read_weights(io.BytesIO(data), **{n: rng.choice(OPTIONS[n]) for n in names})
    assert weights and min(weights.values()) >= 0


def encodings(data: bytes, _: int) -> None:
    """Each encoding that a question offers must work."""
    try:
        decoding.decode(data, grid.Hints())
    except pc.PrefixCodeError as error:
        for option in error.args[1:]:
            if name := option.partition("=")[2]:
                data.decode(name)


def workbooks(data: bytes, choice: int) -> None:
    pc.read_weights(io.BytesIO(data), sheet=[2, 1, 2, None][choice % 4])


def messages(data: bytes, choice: int) -> None:
    rng = Random(choice)
    names = rng.sample(["encoding", "delimiter", "header", "skip_rows"], choice % 3 // 2)
    options = {name: rng.choice(OPTIONS[name]) for name in names}
    column = rng.choice([None, None, None, "text", "2", "b.c", "msgid"])
    for kind in KINDS:
        with suppress(pc.PrefixCodeError):
            found = read_messages(io.BytesIO(data), Options(kind, column, grid.Hints(**options)))
            assert found and all(found)
        with suppress(pc.PrefixCodeError):
            pipe = Input(data.splitlines(keepends=True), "-", is_stream=True)
            list(each_message(pipe, Options(kind, column, grid.Hints(**options)), lambda _: None))


def lines(data: bytes, choice: int) -> None:
    """A message that can be written on a line reads back the same."""
    spelling = message_lines.SPELLINGS[choice % len(message_lines.SPELLINGS)]
    line = message_lines.to_line(data, spelling)
    pipe = Input([line + b"\n"], "-", is_stream=True)
    options = Options(spelling, hints=grid.Hints(encoding=message_lines.RAW))
    assert [message.data for message in each_message(pipe, options, print)] == [data]


READERS: dict[str, tuple[Callable[[bytes, int], object], list[bytes]]] = {
    "tables": (tables, TABLES),
    "encodings": (encodings, LEGACY),
    "codes": (lambda data, _: read_code(io.BytesIO(data), 2), CODES + CODEBOOKS),
    "codebooks": (lambda data, _: pc.load(io.BytesIO(data)), CODEBOOKS),
    "workbooks": (workbooks, WORKBOOKS),
    "messages": (messages, MESSAGES),
    "lines": (lines, MESSAGES),
}


def run(case: bytes) -> None:
    if len(case) >= 3:
        reader, _ = list(READERS.values())[case[0] % len(READERS)]
        with suppress(pc.PrefixCodeError):
            reader(case[3:], int.from_bytes(case[1:3]))


def mutate(case: bytes, most: int, seed: int) -> bytes:
    """Keep the reader. Damage a zip inside a member, or its checksum would stop all damage."""
    rng, data = Random(seed), case[3:]
    head = case[:1] + (rng.randbytes(2) if rng.random() < 0.2 else case[1:3])
    parts = {}
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    victims = [name for name in parts if re.search("sheet|Strings|content|workbook", name)]
    if not victims or rng.random() < 0.05:
        return (head + damaged(rng, data))[:most]
    victim = rng.choice(victims)
    parts[victim] = damaged(rng, parts[victim])
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return (head + file.getvalue())[:most]


def damaged(rng: Random, data: bytes) -> bytes:
    at = rng.randint(0, len(data))
    if data.startswith(b"\xd0\xcf"):  # an xls file's sectors must stay where they are
        patch = rng.choice([b"\xff\xff\xff\x7f", b"\xff\xff", b"\0\0", rng.randbytes(1)])
        return data[:at] + patch + data[at + len(patch) :]
    if rng.random() < 0.3 and (numbers := list(re.finditer(rb'\d+(?=["<,;\n])', data))):
        number = rng.choice(numbers)
        return data[: number.start()] + rng.choice(SIZES) + data[number.end() :]
    if rng.random() < 0.2:
        return data[:at] + rng.choice(FRAGMENTS) + data[at:]
    return bytes(atheris.Mutate(data, len(data) + 64))


def main() -> None:
    logging.getLogger("prefixcode").disabled = True
    names = [name for name in READERS if name in sys.argv] or list(READERS)
    arguments = [argument for argument in sys.argv[1:] if argument not in READERS]
    folder = ROOT / "build/fuzz-readers"
    (corpus := folder / "-".join(names)).mkdir(parents=True, exist_ok=True)
    for name in names:
        for k, seed in enumerate(READERS[name][1]):
            (corpus / f"{name}-{k}").write_bytes(bytes([list(READERS).index(name), 0, 0]) + seed)
    if all(argument.startswith("-") for argument in arguments):
        arguments.append(str(corpus))
    flags = ["-timeout=30", "-max_len=65536", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], *flags, *arguments], run, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
