"""Results show briefly, and stay dicts."""

import copy
import json
import pickle
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import yaml
from matplotlib import pyplot

import prefixcode as pc
from prefixcode.support.text import bits_figure

WEIGHTS = range(1, 30)
MAKERS = {
    "compare": lambda: pc.compare(WEIGHTS, [f"campbell:{beta}" for beta in range(30)]),
    "sources": lambda: pc.compare([[9, 2, 1], [1, 2, 9]], combine="balanced"),
    "sweep": lambda: pc.sweep(WEIGHTS, "campbell"),
    "map": lambda: pc.map_plane(WEIGHTS, max_samples=0),
    "buffer": lambda: pc.size_buffer(WEIGHTS, "poisson", arrival_rate=1, channel_rate=9),
    "tree": lambda: pc.code_tree(WEIGHTS),
}


@pytest.fixture(params=MAKERS, scope="module")
def result(request):
    return MAKERS[request.param]()


@pytest.fixture
def no_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "prefixcode.plot", None)


def html_text(html):
    return list(ElementTree.fromstring(f"<div>{html.replace('<br>', '<br/>')}</div>").itertext())


def test_a_result_is_still_a_dict(result):
    plain = dict(result)
    assert isinstance(result, dict)
    assert result == plain == {**result} == (lambda **fields: fields)(**result)
    for dump in (json.dumps, yaml.safe_dump, yaml.dump):
        assert dump(result) == dump(plain)
    pickles = [pickle.dumps(result, protocol) for protocol in (0, 2, 5)]
    assert not any(b"prefixcode" in data for data in pickles)
    for other in (*map(pickle.loads, pickles), copy.copy(result), copy.deepcopy(result)):
        assert (type(other), other) == (dict, plain)


def test_the_text_is_short_and_names_the_keys(result):
    text = repr(result)
    assert text.isascii()
    assert len(text.splitlines()) <= 30
    assert len(text) < 1500
    assert all(repr(key) in text.splitlines()[-1] for key in result)
    assert pytest.importorskip("IPython.lib.pretty").pretty(result) == text


def test_a_notebook_gets_a_table_or_a_picture_and_no_open_figure(result):
    before = pyplot.get_fignums()
    html, png = result._repr_html_(), result._repr_png_()
    assert pyplot.get_fignums() == before
    if "best" in result:
        assert (html[:6], png) == ("<table", None)
    else:
        assert (html, png[:4]) == (None, b"\x89PNG")


def test_without_matplotlib_it_gets_a_table(result, no_matplotlib):
    assert result._repr_png_() is None
    assert 1 < result._repr_html_().count("<tr>") <= 13


def test_text_needs_no_matplotlib_and_a_table_stands_in_for_a_picture():
    program = (
        "import sys, prefixcode as pc; found = pc.map_plane([3, 2, 1], max_samples=0); repr(found);"
        "assert 'matplotlib' not in sys.modules; sys.modules['matplotlib'] = None;"
        "assert found._repr_png_() is None and '<table' in found._repr_html_()"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_sweep_of_one_code_is_a_table():
    assert "1 optimal code along" in pc.sweep([2, 1, 1])._repr_html_()


def test_an_edited_result_shows_as_a_dict():
    emptied, damaged = pc.compare([2, 1, 1]), pc.compare([2, 1, 1])
    emptied["codes"].clear()
    del damaged["codes"][2]["variance"]
    for edited in (emptied, damaged):
        assert repr(edited) == repr(dict(edited))
        assert edited._repr_html_() is edited._repr_png_() is None


def test_symbols_stay_text(no_matplotlib):
    tree = pc.code_tree({"<b>": 3, "$x$&amp;": 2, "\x1b": 1})
    assert {"<b>", "$x$&amp;", "\\x1b"} <= set(html_text(tree._repr_html_()))
    assert "\x1b" not in repr(tree)


def test_a_message_coder_shows_its_best_phrases():
    lengths = {b"<i>a b": 2, b"\xff\xfe": 2} | dict.fromkeys(range(256), 9)
    cells = html_text(pc.MessageCoder(pc.Code.from_lengths(lengths))._repr_html_())
    assert cells[4:9] == ["<i>a␣b", "48", "2", "00", "b'\\xff\\xfe'"]
    assert cells[-1] == "… 248 more"


def test_rounding_errors_show_as_zero_but_small_probabilities_do_not():
    assert [bits_figure(x) for x in (3.47e-17, -1e-16, 2e-7)] == ["0.000000", "0.000000", "2e-07"]
    compared = pc.compare([2, 1, 1], "huffman")
    compared["codes"][0].update(max_redundancy=2e-16, max_redundancy_probability=1e-20)
    assert repr(compared).splitlines()[1].split()[-2:] == ["0.000000*", "1e-20*"]


def test_printing_a_result_still_gives_the_whole_dict():
    result = pc.compare([3, 2, 1])
    assert str(result) == f"{result}" == repr(dict(result)) != repr(result)


def test_many_steps_give_way_to_the_tree():
    assert "step 4" in repr(pc.code_tree(range(1, 6), steps=True))
    many = pc.code_tree(range(1, 257), steps=True)
    assert "too many steps to show" in repr(many) and repr(many).count("\n") < 40
    assert len(many._repr_png_()) < 2**20 and "steps" in many
    with pytest.raises(pc.PrefixCodeError, match="up to 64 symbols, not 256"):
        pc.plot.plot_tree(many)
