"""Random catalogues read the same here as in each format's own tool."""

import gettext
import io
import re
import subprocess
from pathlib import Path
from random import Random

import pytest
from systems import needs

from prefixcode.samples.catalogues.read import read_catalogue
from prefixcode.tables.grid import Hints

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
COUNT = 300


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def jumble(rng, pieces, most=8):
    return "".join(rng.choices(pieces, k=rng.randint(0, most)))


def plain_texts(data, format):
    return {key.name: e.forms[""] for key, e in read_catalogue(data, format, Hints()).items()}


def random_po(rng, charset):
    escaped = "".join(f"\\{byte:o}" for byte in "ж".encode(charset))
    pieces = [*"a1 #ж'", r"\"", r"\\", r"\t", r'\1" "', r"\101", r"\x41z", r"\0z", "\\\n", escaped]

    def strings(start):
        gap = rng.choice([" ", "", "\n", "\t\n  "])
        return f'{gap}"{start}"' + "".join(f'{gap}"{jumble(rng, pieces)}"' for _ in range(2))

    lines = ["# Content-Type: text/plain; charset=ISO-8859-1", 'msgid ""']
    lines += [f'msgstr "Content-Type: text/plain; charset={charset}\\n"']
    for k in range(COUNT):
        lines += [rng.choice(["", "#, fuzzy", "#, no-wrap", "# fuzzy", '#| msgid "a"'])]
        lines += ["msgctxt" + strings("")] * rng.randint(0, 1) + ["msgid" + strings(f"{k}:")]
        if rng.random() < 0.3:
            lines += ["msgid_plural" + strings("s"), "msgstr[0]" + strings("a")]
            lines += ["msgstr [ 1 ]" + strings("")]
        else:
            lines += ["msgstr" + strings("") + rng.choice(["", ' # "a"'])]
    return "\n".join(lines).encode(charset)


@needs("msgfmt")
@pytest.mark.parametrize("charset", ["UTF-8", "KOI8-R", "SHIFT_JIS"])
def test_beside_msgfmt(charset):
    Path("a.po").write_bytes(data := random_po(Random(1), charset))
    compiled = run("msgfmt", "a.po", "-o", "-")
    entries = read_catalogue(data, "gettext", Hints()).values()
    shown = {e.key: (e.originals, e.forms) for e in entries if any(e.forms.values()) > e.is_fuzzy}
    theirs = read_catalogue(compiled, "gettext", Hints())
    assert shown == {key: (entry.originals, entry.forms) for key, entry in theirs.items()}
    assert len(shown) > COUNT / 2
    translations = gettext.GNUTranslations(io.BytesIO(compiled))
    for key, (_, forms) in shown.items():
        if "" in forms and key.context is not None:
            assert translations.pgettext(key.context, key.name) == forms[""]


JAVA = """
import java.io.FileInputStream;
import java.util.*;

class Dump {
    static String hex(String text) throws Exception {
        return new java.math.BigInteger(("." + text).getBytes("UTF-8")).toString(16).substring(2);
    }

    public static void main(String[] names) throws Exception {
        for (String name : names) {
            ResourceBundle bundle = new PropertyResourceBundle(new FileInputStream(name));
            for (String key : bundle.keySet())
                System.out.println(name + "," + hex(key) + "," + hex(bundle.getString(key)));
        }
    }
}
"""


@needs("javac")
def test_beside_java():
    pieces = [*"abtn==:  \t\f#!é\\\\\n\r", "\r\n", "\\\n", r" \u00e9", r" \ud83d\ude00", "\x85"]
    rng, ours = Random(1), []
    names = ["utf-8", "latin-1"]
    for name in names:
        data = "\n".join(f"{jumble(rng, pieces, 14)}\n" for _ in range(COUNT)).encode(name)
        Path(name).write_bytes(data)
        for key, text in plain_texts(data, "properties").items():
            ours.append(f"{name},{key.encode().hex()},{text.encode().hex()}")
    Path("Dump.java").write_text(JAVA)
    assert sorted(ours) == sorted(
        run("java", "-XX:TieredStopAtLevel=1", "Dump.java", *names).decode().split()
    )


@needs("aapt2")
def test_beside_aapt2():
    pieces = [*'ab é"\n\t', "  ", r"\n", r"\t", r"\'", r"\"", r"\\", r"\@", r"\q", r"\u00e9"]
    pieces += ["&amp;", "&#160;", "<![CDATA[ <i> ]]>", "<!-- c -->", "<b> c </b>", "<br/>"]
    pieces += ["<x:g> d </x:g>", '<u>"d  <i>e</i></u>']
    rng = Random(1)
    body = "".join(f'<string name="s{k}">{jumble(rng, pieces)}</string>' for k in range(COUNT))
    data = f'<resources xmlns:x="urn:oasis:names:tc:xliff:document:1.2">{body}</resources>'.encode()
    Path("values").mkdir()
    Path("values/a.xml").write_bytes(data)
    Path("manifest.xml").write_text('<manifest package="a.b"/>')
    run("aapt2", "compile", "values/a.xml", "-o", ".")
    run("aapt2", "link", "--manifest", "manifest.xml", "-o", "a.apk", "values_a.arsc.flat")
    dump = run("aapt2", "dump", "resources", "a.apk").decode()
    found = re.findall(
        r'string/(s\d+)\n +\(\) (?:\(styled string\) )?"(.*?)"[^"\n]*\n(?=    resource|\Z)',
        dump,
        re.S,
    )
    # The dump indents each line of a text that is not empty.
    theirs = {name: text.replace("\n      ", "\n") for name, text in found}
    assert plain_texts(data, "android") == theirs


@needs("plget")
def test_beside_gnustep():
    pieces = [*"a é;=/*'\n", "//", r"\n", r"\t", r"\"", r"\\", r"\101", r"\U00e9", r"\q"]
    rng = Random(1)
    text = f'/* "a" = "b"; */ // c\n a = "{jumble(rng, pieces, COUNT)}" ;'
    theirs = subprocess.run(
        ["plget", "a"], input=f"{{{text}}}".encode(), check=True, stdout=subprocess.PIPE
    )
    assert plain_texts(text.encode("utf-16"), "apple") == {"a": theirs.stdout.decode()}
