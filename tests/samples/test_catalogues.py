"""Catalogues as key → text."""

import pytest

import prefixcode as pc
from prefixcode.samples.catalogues.entries import Key
from prefixcode.samples.catalogues.read import read_catalogue
from prefixcode.tables.grid import Hints

HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n'


def read(format, data, **options):
    hints = Hints(**options)
    catalogue = read_catalogue(data.encode() if isinstance(data, str) else data, format, hints)
    return catalogue, "\n".join(hints.notes)


def texts(format, data, **options):
    catalogue, _ = read(format, data, **options)
    return [(key.name, text) for key, entry in catalogue.items() for text in entry.forms.values()]


def resources(body):
    return f'<resources xmlns:x="urn:oasis:names:tc:xliff:document:1.2">{body}</resources>'


def test_gettext_keeps_contexts_plurals_and_what_is_not_translated():
    catalogue, _ = read(
        "gettext",
        HEADER + 'msgid "b" msgstr "B"\nmsgctxt "menu" msgid "b" msgstr ""\n'
        '#, fuzzy\nmsgctxt "" msgid "b" msgstr "draft"\n'
        'msgid "a" msgid_plural "as" msgstr[0] "A" msgstr[1] ""\n',
    )
    assert [(key, e.forms, e.originals, e.is_fuzzy) for key, e in catalogue.items()] == [
        (Key(("b",)), {"": "B"}, ("b",), False),
        (Key(("b",), "menu"), {"": None}, ("b",), False),
        (Key(("b",), ""), {"": "draft"}, ("b",), True),
        (Key(("a",)), {"0": "A", "1": None}, ("a", "as"), False),
    ]


@pytest.mark.parametrize(
    ("comment", "is_fuzzy"),
    [
        ("#, c-format, fuzzy", True),
        ("#= fuzzy", True),
        ("#,fuzzy\n#= c-format", True),
        ("# fuzzy", False),
        ("#, not-fuzzy", False),
        ('#, fuzzy\n#~ msgid "old"\n#~ msgstr "alt"', False),
    ],
)
def test_the_fuzzy_flag(comment, is_fuzzy):
    catalogue, _ = read("gettext", f'{comment}\nmsgid "a"\nmsgstr "b"\nmsgid "c"\nmsgstr "d"')
    assert [entry.is_fuzzy for entry in catalogue.values()] == [is_fuzzy, False]


@pytest.mark.parametrize(
    ("format", "data", "expected"),
    [
        ("gettext", "# Content-Type: text/plain; charset=ISO-8859-1\n" + HEADER
            + 'msgid "a"\nmsgstr "grüß"', {"a": "grüß"}),
        ("gettext", 'msgid "a"\nmsgstr "Content-Type: a; charset=koi8-r ü"',
            {"a": "Content-Type: a; charset=koi8-r ü"}),
        ("gettext", 'msgid "a"\nmsgstr "\\1" "01\\303"\n"\\274"', {"a": "\x0101ü"}),
        ("gettext", 'msgid\n"a"\nmsgstr\n"b" # "c"\n', {"a": "b"}),
        ("gettext", (HEADER.replace("UTF-8", "SHIFT_JIS") + 'msgid "a" msgstr "表"').encode("sjis"),
            {"a": "表"}),
        ("json", '{"b": {"c": "1", "d": ["2", null]}, "a": "", "n": 3}',
            {"b.c": "1", "b.d.0": "2", "b.d.1": None, "a": ""}),
        ("json", '{"@@locale": "de", "a": "b", "@a": {"description": "c"}, "@me": "d"}',
            {"a": "b", "@me": "d"}),
        ("json", '{"a": {"message": "b", "description": "c"}}', {"a.message": "b"}),
        ("yaml", "no: on\n1.0: 1.10\nday: 2024-01-02\nt: 12:30\nz: 007\nnull: 'null'\nx: ~\ny:",
            {"no": "on", "1.0": "1.10", "day": "2024-01-02", "t": "12:30", "z": "007",
             "null": "null", "x": None, "y": None}),
        ("yaml", 'a: |\n  b\n  c\nd: >-\n  e\n  f\ng: ["\\u00e9", ! \'h\'] # i',
            {"a": "b\nc\n", "d": "e f", "g.0": "é", "g.1": "h"}),
        ("yaml", "de: &de {a: b, c: &c d}\nat: {a: e, <<: *de}\nf: *c",
            {"de.a": "b", "de.c": "d", "at.a": "e", "at.c": "d", "f": "d"}),
        ("yaml", "a: b\n---\na: c\n---\n", {"0.a": "b", "1.a": "c"}),
        ("properties", "! a\\\nb\\ c : d\\\n   #e \nf\ng  =\\ \\ud83d\\ude00\\n\\\\\rh i",
            {"b c": "d#e ", "f": "", "g": " 😀\n\\", "h": "i"}),
        ("properties", b"a=gr\xfc\xdf\x85", {"a": "grüß\x85"}),
        ("apple", '/* "a"; */ "c"="// d\\"\\n\\101\\UD83D\\Ude00\\q";// e\nf.g = \'h\ni\';"j";',
            {"c": '// d"\nA😀q', "f.g": "h\ni", "j": "j"}),
        ("android", resources('<string name="a">\n  b  "c  d"\\n\\\'&amp;\\ud83d\\ude00 </string>'),
            {"a": "b c  d\n'&😀"}),
        ("android", resources('<string name="a">b <i>c</i> <x:g>%d</x:g><![CDATA[<u>]]></string>'),
            {"a": "b c %d<u>"}),
        ("android", resources('<string-array name="a"><item>1</item><item>@string/b</item><item/>'
            '</string-array><array name="c"><item>2dp</item><item>d</item></array>'
            '<color name="e">#fff</color><item type="string" name="f">\\@g/h</item>'),
            {"a.0": "1", "a.2": "", "c.1": "d", "f": "@g/h"}),
        ("android", ('<?xml version="1.0" encoding="Shift_JIS"?>'
            + resources('<string name="a">表</string>')).encode("sjis"), {"a": "表"}),
    ],
)  # fmt: skip
def test_texts_in_the_order_of_the_file(format, data, expected):
    assert texts(format, data) == list(expected.items())


def test_android_keeps_plurals_and_products_apart():
    catalogue, _ = read(
        "android",
        resources(
            '<string name="a">1</string><string name="a" product="tv">2</string><plurals name="a">'
            '<item quantity="one">3</item><item quantity="other">4</item></plurals>'
        ),
    )
    assert {key.context: entry.forms for key, entry in catalogue.items()} == {
        None: {"": "1"},
        "tv": {"": "2"},
        "plurals": {"one": "3", "other": "4"},
    }


def test_a_dot_in_a_name_is_not_nesting():
    assert texts("json", '{"a.b": "1", "a": {"b": "2"}}') == [("a.b", "1"), ("a.b", "2")]


REPEATS = {
    "gettext": 'msgid "a"\nmsgstr "1"\nmsgid "b"\nmsgstr "ü"\nmsgid "a"\nmsgstr "3"\n',
    "json": '{\n"a": "1",\n"b": "ü",\n"a": "3"}\n',
    "yaml": "a: 1\nb: ü\na: 3\n",
    "properties": "a=1\nb=ü\na=3\n",
    "apple": '"a" = "1";\n"b" = "ü";\n"a" = "3";\n',
    "android": resources("\n".join(map('<string name="{}">{}</string>'.format, "aba", "1ü3"))),
}


@pytest.mark.parametrize("format", REPEATS)
def test_the_last_of_a_repeated_key_counts_in_any_unicode(format):
    assert "later duplicate key: 1" in read(format, REPEATS[format])[1]
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
        for end in ("\n", "\r\n", "\r"):
            data = REPEATS[format].replace("\n", end).encode(encoding)
            assert texts(format, data) == [("a", "3"), ("b", "ü")]


BOMB = "a0: &a0 [[], []]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(25))


@pytest.mark.parametrize(
    ("format", "data", "cause"),
    [
        ("gettext", 'msgid "a"\nmsgstr "b\n', "line 2: '\"b' does not belong"),
        ("gettext", 'msgid "a"\nmsgstr[0] "b"', r"line 2: expected msgstr, not msgstr\[0\]"),
        ("gettext", 'msgid "a" msgid_plural "b" msgstr[1] "c"', r"expected msgstr\[0\]"),
        ("gettext", 'msgid "a"\nmsgstr "b"\nmsgstr "c"', "line 3: expected a new entry"),
        ("gettext", 'msgid "a"\nmsgstr', "line 2: msgstr has no string"),
        ("gettext", 'msgid "a"\nmsgstr "\\351"', "line 2: .* not valid utf-8; use encoding"),
        ("gettext", HEADER.replace("UTF-8", "none"), "'none' is not a known .*; use encoding"),
        ("json", '{"a":' * 40 + "1" + "}" * 40, "limit, 32 levels"),
        ("yaml", "a: b\nc: d: e", "line 2 is not valid YAML"),
        ("yaml", "a: \0", "not valid YAML"),
        ("yaml", 'a: "\\UFFFFFFFF"', "not valid YAML"),
        ("yaml", "just\nlines", "expected keys"),
        ("yaml", "a: {{name}}", "line 1: .* needs quotes"),
        ("yaml", "a: !Stop now", "line 1: .* needs quotes"),
        ("yaml", "a: !!binary AA==", "not a text"),
        ("yaml", "a: &a [*a]", r"\*a refers to no complete value"),
        ("yaml", "a: {<<: b}", "takes mappings"),
        pytest.param("yaml", "[" * 99, "limit, 32 levels", id="deep"),
        pytest.param("yaml", BOMB, "aliases repeat more than the limit", id="bomb"),
        ("properties", "a=b\nc=C:\\users", r"line 2: .*\\u needs four"),
        ("apple", '"a" = "b"\n"c" = "d";', "line 2: expected a ; to end the entry of line 1"),
        ("apple", '"a" = "b";\n/* c', r"line 2: expected a string in quotes, not '/\* c'"),
        ("apple", '"a" =', "the end of the file"),
        ("apple", '"a" = "\\351";', "NeXTSTEP"),
        ("apple", "bplist00", "compiled"),
        ("android", "<xliff/>", "the root element is 'xliff'"),
        ("android", resources("<string>a</string>"), "<string> has no name"),
        ("android", resources('<string name="a">&nbsp;</string>'), "undefined entity: line 1"),
        ("android", resources("<b>" * 40), "limit, 32 levels"),
        ("android", '<!DOCTYPE resources [<!ENTITY a "b">]><resources/>', "entity 'a' is not"),
        ("android", '<!DOCTYPE resources SYSTEM "a.dtd"><resources>&a;</resources>', "entity 'a'"),
    ],
)
def test_refusals(format, data, cause):
    with pytest.raises(pc.PrefixCodeError, match=cause):
        read(format, data)
