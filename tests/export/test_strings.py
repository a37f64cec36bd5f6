"""`prefixcode strings`: from catalogues to C that gives each string back."""

import json
import random
import re
import subprocess
from pathlib import Path

import pytest
from seeded import readings
from strings_on_avr import run_on_avr
from systems import CC, needs

from prefixcode.export.c_names import identifiers
from prefixcode.messages import string_pack

DRIVER = Path(__file__).with_name("strings_driver.c")
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Wconversion", "-Wshadow", "-Werror"]
GERMAN = r"""
msgid "Open"
msgstr "Öffnen"

msgctxt "door"
msgid "Open"
msgstr "Offen"

#, fuzzy
msgid "Close"
msgstr "Entwurf"

msgid "%d file"
msgid_plural "%d files"
msgstr[0] "%d Datei"
msgstr[1] "%d Dateien"

msgid "Battery low"
msgstr ""
"""
RUSSIAN = r"""
msgid "%d file"
msgid_plural "%d files"
msgstr[0] "%d файл"
msgstr[1] "%d файла"
msgstr[2] "%d файлов"
"""
TRANSLATED = {
    0: ["Öffnen", "Offen", "Close", "%d Datei", "%d Dateien", "%d Dateien", "Battery low", "Neuf"],
    1: ["Ouvrir", "Open", "", "%d file", "%d files", "%d files", "Battery low", "Neuf"],
    2: ["Open", "Open", "Close", "%d файл", "%d файла", "%d файлов", "Battery low", "Neuf"],
}


def write(**files):
    for name, content in files.items():
        text = content if isinstance(content, str) else json.dumps(content)
        Path(name.replace("_", ".")).write_text(text, "utf-8")
    return [name.replace("_", ".") for name in files]


def three_languages():
    return write(
        de_po=GERMAN, fr_json={"Open": "Ouvrir", "Close": "", "New": "Neuf"}, ru_po=RUSSIAN
    )


def fetched(*flags):
    """Each language's strings, as the C gives them under the sanitizers."""
    checked = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-std=c99", *STRICT]
    subprocess.run([CC, *checked, *flags, "-I.", DRIVER, "texts.c", "-o", "driver"], check=True)
    languages = {}
    for line in subprocess.check_output(["./driver"], text=True).splitlines():
        language, _, text = line.partition(" ")
        languages.setdefault(int(language), []).append(bytes.fromhex(text).decode())
    return languages


def constants():
    return dict(re.findall(r"#define TEXTS_(\w+) (\d+)u /\*", Path("texts.h").read_text("utf-8")))


@needs(CC)
def test_languages_fall_back_together_and_alone(cli):
    report = cli.json("strings", *three_languages(), "-o", "texts.c")["report"]
    assert [language["missing"] for language in report["languages"]] == [3, 5, 5]
    assert fetched() == TRANSLATED
    for number, name in enumerate(["DE", "FR", "RU"]):
        assert fetched(f"-DTEXTS_ONLY=TEXTS_LANGUAGE_{name}") == {number: TRANSLATED[number]}
    names = ["OPEN", "DOOR_OPEN", "CLOSE", "D_FILE_0", "D_FILE_1", "D_FILE_2", "BATTERY_LOW", "NEW"]
    assert [constants()[name] for name in names] == list(map(str, range(8)))


@needs(CC)
def test_the_flag_that_the_header_suggests_keeps_one_language(cli):
    cli("strings", *three_languages(), "-o", "texts.c")
    flag = re.search(r"such as (-D.*)\. \*/", Path("texts.h").read_text("utf-8"))[1]
    assert fetched(*flag.split()) == {0: TRANSLATED[0]}
    assert "NAME_" not in Path("texts.h").read_text("utf-8") + Path("texts.c").read_text("utf-8")


@needs(CC)
@pytest.mark.parametrize("only", ["3", "TEXTS_LANGUAGE_EN"])
def test_a_language_that_is_not_there_does_not_compile(cli, only):
    cli("strings", *three_languages(), "-o", "texts.c")
    command = [CC, "-fsyntax-only", f"-DTEXTS_ONLY={only}", "texts.c"]
    assert subprocess.run(command, capture_output=True).returncode


@needs(CC)
def test_an_original_is_stored_once(cli):
    english = readings(300)
    files = write(en_json=english, a_json=[None] * 299 + ["x"], b_json=["y"] + [None] * 299)
    report = cli.json("strings", *files, "-o", "texts.c")["report"]
    assert report["originals"] is None and report["total"] < 1.25 * report["languages"][0]["total"]
    assert fetched() == {0: english, 1: [*english[:-1], "x"], 2: ["y", *english[1:]]}
    gettext = "".join(f'msgid "{text}"\nmsgstr ""\n' for text in dict.fromkeys(english))
    files = write(a_po=gettext + 'msgid "a"\nmsgstr "b"', b_po=gettext + 'msgid "a"\nmsgstr "c"')
    report = cli.json("strings", *files)["report"]
    assert report["total"] < 1.25 * report["originals"]["total"]


@needs(CC)
@needs("c++")
def test_keys_and_texts_stay_data(cli):
    keys = [
        "a.b",
        "a_b",
        "A B",
        "COUNT",
        "language texts",
        "",
        "*/ int x; /*",
        "??/",
        "\\",
        "é",
        "語",
    ]
    keys += ["x" * 300, "x" * 301, "\u202e\n#error", "h", "0"]
    catalogue = {key: f"{key}%s\U0001f642" for key in keys} | {"a": {"b": "nested"}}
    cli("strings", *write(texts_json=catalogue), "-o", "texts.c")
    assert fetched() == {0: [*(catalogue[key] for key in keys), "nested"]}
    assert len(constants()) == len(catalogue) + 1 and "A_B" not in constants()  # and BUFFER_SIZE
    assert "\u202e" not in Path("texts.h").read_text("utf-8")
    subprocess.run([CC, "-c", "texts.c"], check=True)
    subprocess.run(["c++", "-I.", "-xc++", DRIVER, "-xnone", "texts.o"], check=True)
    subprocess.run(["c++", *STRICT, "-fsyntax-only", "-xc++", "texts.c"], check=True)


@needs(CC)
@pytest.mark.parametrize("shape", ["empty", "lone", "repeats", "beyond 64 KB"])
def test_odd_sets_of_strings(cli, shape):
    rng = random.Random(shape)
    strings = {
        "empty": [""] * 70,
        "lone": ["a"],
        "repeats": ["ab" * 3000, "", "b" * 999, *["same"] * 200],
        "beyond 64 KB": [rng.randbytes(45).hex() for _ in range(1500)],
    }[shape]
    report = cli.json("strings", *write(texts_json=strings), "-o", "texts.c")["report"]
    assert (report["total"] > 2**16) == (shape == "beyond 64 KB")
    assert fetched() == {0: strings}


def test_a_new_key_renames_only_the_constants_that_it_collides_with():
    def named(texts):
        return identifiers([(text, "", text) for text in texts], lambda name: False)

    chinese = [chr(0x4E00 + k) for k in range(1000)]  # these constants are nothing but hashes
    before, after = named(chinese[:50]), named(chinese)
    assert len(set(after)) == 1000 and max(map(len, after)) > 4
    assert len(set(before) - set(after)) <= 2
    old, _ = named(["Open", "open"])
    assert old not in named(["Open", "open", old])


def test_android_plurals_and_folders(cli):
    for folder, forms in ("values", ["one", "other"]), ("values-ru", ["other", "few", "one"]):
        items = "".join(f'<item quantity="{form}">{form}</item>' for form in forms)
        Path(folder).mkdir()
        text = f'<resources><plurals name="n">{items}</plurals></resources>'
        Path(folder, "strings.xml").write_text(text)
    cli("strings", "values/strings.xml", "values-ru/strings.xml", "-o", "texts.c")
    assert [constants()[name] for name in ("N_ONE", "N_FEW", "N_OTHER")] == ["0", "1", "2"]
    assert "TEXTS_LANGUAGE_VALUES_RU 1u" in Path("texts.h").read_text()


def test_the_report_says_whether_it_pays(cli):
    assert "saves less than the decoder" in cli("strings", *three_languages())
    assert "1 string takes" in cli("strings", *write(one_json=["a"]))
    files = write(en_json=readings(300))
    assert "saves about" in cli("strings", *files)
    (row,) = cli.json("strings", *files)["report"]["languages"]
    assert row["tables"] + row["strings"] + row["index"] == row["total"] < row["plain"] / 4


def test_nothing_is_written_unless_it_reads_back(cli, monkeypatch):
    monkeypatch.setattr(string_pack, "_blocks", lambda coded: (6, [bytes(999)]))
    assert "do not decode correctly" in cli.error(
        "strings", *write(a_json=["", "a"]), "-o", "texts.c"
    )
    assert [path.name for path in Path().iterdir()] == ["a.json"]


def test_refusals_leave_the_files_as_they_were(cli):
    good, _ = write(good_json=["a"], texts_h="mine")
    for arguments, message in [
        ([good, "-o", "texts.c"], "texts.h already exists"),
        ([good, "-o", "texts.h"], "such as texts.c"),
        ([good, "-o", 'a"b.c'], "such as texts.c"),
        ([good, "-o", "my-texts.c"], "give one with --name"),
        ([good, good], "given twice"),
        (write(a_txt="a"), "--messages"),
        (write(a_json={"k": "a\0"}), "key 'k': the text has the character U+0000"),
        (write(b_json={"k": "\ud800"}), "surrogate"),
        (write(c_json={}), "1 to 65,535 strings"),
    ]:
        assert message in cli.error("strings", *arguments)
    assert Path("texts.h").read_text() == "mine" and not Path("texts.c").exists()


@needs("avr-gcc")
@needs("simavr")
def test_on_an_avr(cli):
    english = readings(200)
    files = write(en_json=english, de_json=["grüß", *[None] * 199])
    total = cli.json("strings", *files, "-o", "texts.c")["report"]["total"]
    run = run_on_avr(Path.cwd(), map(str.encode, [*english, "grüß", *english[1:]]))
    assert (run.data_bytes, run.ram_bytes) == (total, 0) and run.stack_bytes < 100


@needs("arm-none-eabi-gcc")
def test_it_compiles_for_a_cortex_m(cli):
    cli("strings", *three_languages(), "-o", "texts.c")
    flags = ["-mcpu=cortex-m0", "-mthumb", "-Os", "-ffreestanding", "-std=c99", *STRICT]
    subprocess.run(["arm-none-eabi-gcc", *flags, "-c", "texts.c"], check=True)
    assert not subprocess.check_output(["arm-none-eabi-nm", "--undefined-only", "texts.o"])


@needs(CC)
def test_the_documented_program(cli):
    root = Path(__file__).parents[2]
    (program,) = re.findall(r"```c\n(.*?)```", (root / "docs/strings.md").read_text("utf-8"), re.S)
    cli("strings", *sorted(root.glob("examples/catalogues/*")), "-o", "texts.c")
    subprocess.run([CC, *STRICT, *write(main_c=program), "texts.c", "-o", "main"], check=True)
    assert subprocess.check_output(["./main"]) == b"Batterie schwach\n"


@needs(CC)
def test_a_locale_around_the_keys_is_no_part_of_them(cli):
    files = write(en_yml="en: {hello: Hello}", other_yml="de-AT: {hello: Servus}")
    assert "key 'de-AT' as the language" in cli.result("strings", *files, "-o", "texts.c").stderr
    assert fetched() == {0: ["Hello"], 1: ["Servus"]} and "HELLO" in constants()
    cli("strings", *write(a_json={"app": {"x": "1"}}, b_json={"app": {"x": "2"}}), "-fo", "texts.c")
    assert "APP_X" in constants()


@needs(CC)
def test_a_plural_stands_in_for_a_plain_text_by_its_first_form(cli):
    cli("strings", *write(ru_po=RUSSIAN, fr_json={"%d file": "%d fichier"}), "-o", "texts.c")
    assert fetched()[0] == ["%d файл", "%d файл", "%d файла", "%d файлов"]


def test_binary_data_is_no_catalogue(cli):
    Path("a.mo").write_bytes(bytes(range(256)) * 9)
    assert "--count" not in cli.error("strings", "a.mo")
