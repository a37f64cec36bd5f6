"""The page of `prefixcode map`, in a browser."""

import json
import math
import os
import shlex
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from browser import Browser, needs_chromium
from seeded import FIBONACCI, REGIONS
from systems import COMMAND, needs

import prefixcode as pc
from prefixcode.objective import as_objective

pytestmark = needs_chromium

CELLS = """(id) => [...document.getElementById(id).tBodies[0].rows].map(
    (row) => [...row.cells].map((cell) => cell.textContent))"""
# What the page shows at each position of the two sliders.
EVERY_POINT = f"""(() => {{
    const [b, d, objective] = ["b", "d", "objective"].map((id) => document.getElementById(id));
    const cells = {CELLS}, shown = [];
    const slide = (input, value) => {{
        input.value = value;
        input.dispatchEvent(new Event("input"));
    }};
    for (let row = 0; row <= d.max; row++) for (let column = 0; column <= b.max; column++) {{
        slide(d, row);
        slide(b, column);
        shown.push([objective.textContent, cells("code"), cells("measures")]);
    }}
    return shown;
}})()"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def page(browser, cli):
    """Opens the page for some arguments. It must raise no error, and load nothing else."""

    def open_page(*arguments, samples=625, stdin=None, **screen):
        cli("map", "--max-samples", samples, "-fo", "plane.html", *arguments, stdin=stdin)
        browser.open("plane.html", **screen)
        return browser

    yield open_page
    assert browser.seen("Runtime.exceptionThrown") == browser.seen("Log.entryAdded") == []
    assert len(browser.seen("Network.requestWillBeSent")) == 1


def listed(weights):
    return "--weights", ",".join(map(str, weights))


def rows(browser):
    return browser.run(f"({CELLS})('code')")


def state(browser):
    return browser.text("#objective"), [int(row[2]) for row in rows(browser)]


def number(text):
    return float(text.replace("−", "-").replace("∞", "inf"))


def goal(weights, lengths, objective):
    if objective.d == 0 or objective.b == math.inf:
        return pc.exponential_mean_length(weights, lengths, objective.d)
    return pc.redundancy(weights, lengths, objective)


@pytest.mark.parametrize(
    "weights",
    [
        REGIONS,
        [7],
        [3, 3, 3],
        [2, 2, 2, 2, 1],
        [1, 3, 0, 3, 1, 3],
        [1, 4, 8, 8],
        [13, 13, 13, 4, 2, 1, 1],
        ["0.8", "0.8", "0.7", "0.1"],
        [10**30 + 1, 10**30, 2 * 10**30 + 1, 10**30, 1],
        ["1e-300", "1e300", 1, "1e-300", 2],
        FIBONACCI,
    ],
    ids=str,
)
def test_every_point_shows_the_librarys_code_and_measures(page, weights):
    shown = page(*listed(weights), samples=289).run(EVERY_POINT)
    assert len({text for text, *_ in shown}) == 289
    weights = [Fraction(weight) for weight in weights if weight]
    huffman = pc.code_lengths(weights)
    for text, table, measures in shown:
        objective, code = as_objective(text), pc.build(weights, text)
        assert str(objective) == text
        expected = zip(code.lengths, huffman, code.values(), strict=True)
        assert [row[2:] for row in table] == [list(map(str, row)) for row in expected], text
        for column, lengths in ((1, code.lengths), (2, huffman)):
            figures = {row[0]: number(row[column]) for row in measures}
            wanted = {
                "Mean length": (mean := pc.exponential_mean_length(weights, lengths, 0)),
                "Variance (bits²)": pc.exponential_mean_length(weights, (lengths - mean) ** 2, 0),
                "Longest codeword": max(lengths),
                "Largest redundancy": pc.redundancy(weights, lengths, "minimax"),
                measures[0][0]: goal(weights, lengths, objective),
            }
            assert figures == pytest.approx(wanted, rel=1e-5, abs=1e-6), text


def test_the_pointer_previews_and_a_click_holds(page):
    browser = page(*listed(REGIONS))
    assert state(browser) == ("huffman", [1, 3, 3, 3, 3])
    browser.mouse("mouseMoved", *browser.spot("#field", 1 / 6, 1 / 6))
    assert state(browser) == ("dabr:-0.8,-0.8", [4, 4, 3, 2, 1])
    assert browser.text("#name") == "General: b = −0.8, d = −0.8"
    browser.mouse("mouseMoved", *browser.spot("#copy"))
    assert state(browser) == ("huffman", [1, 3, 3, 3, 3])
    browser.click(*browser.spot("#field", 1.02, 0.75))  # beyond the edge
    browser.mouse("mouseMoved", *browser.spot("#copy"))
    assert state(browser) == ("campbell:2", [2, 2, 2, 3, 3])
    assert browser.text("#announcement") == "Campbell: b = ∞, d = 2\nLengths 2, 2, 2, 3, 3"


def test_buttons_lead_to_the_named_objectives_and_to_each_region(page):
    browser = page(*listed(REGIONS))
    for k, objective in enumerate(["huffman", "campbell:1", "nath:1", "minimax"], 1):
        browser.click(*browser.spot(f"#named :nth-child({k})"))
        assert browser.text("#objective") == objective
        assert objective.startswith(browser.text("#named [aria-current=true]").lower())
    found = set()
    for k in range(1, 6):
        browser.click(*browser.spot(button := f"#legend button:nth-child({k})"))
        assert browser.text(button) == ",".join(map(str, state(browser)[1]))
        found.add(browser.text(button))
    assert found == {"1,2,3,4,4", "1,3,3,3,3", "2,2,2,3,3", "3,3,2,2,2", "4,4,3,2,1"}


def test_the_keyboard_alone_is_enough(page):
    browser = page(*listed(REGIONS))
    for key in ("Tab", "Tab", "Tab", "Tab", "Enter", "Tab"):
        browser.press(key)
    assert browser.run("document.activeElement.id") == "plane"
    for key, shift, objective in [
        ("ArrowUp", False, "minimax"),
        ("ArrowDown", True, "nath:0.4"),
        ("End", False, "campbell:0.4"),
        ("ArrowLeft", False, "dabr:22,0.4"),
        ("PageDown", False, "dabr:22,-1"),
        ("Home", False, "dabr:-1,-1"),
        ("PageUp", False, "minimax:-1"),
        ("ArrowRight", True, "minimax:-0.3"),
        ("Tab", False, "minimax:-0.3"),  # to the slider of b
        ("End", False, "minimax:inf"),
    ]:
        browser.press(key, shift)
        assert state(browser) == (objective, pc.code_lengths(REGIONS, objective).tolist())
    assert browser.run("scrollY") == 0


def test_a_finger_steers_on_a_phone_and_nothing_overflows(page):
    browser = page("--weights", f"{'long' * 40}=58,b=12,c=11,d=10,e=9", width=375, height=667)
    browser.swipe(*(browser.spot("#field", 0.5, up) for up in (0.2, 0.5, 0.75)))
    browser.run("new Promise(requestAnimationFrame)")
    assert state(browser) == ("nath:2", [1, 3, 3, 3, 3])
    assert browser.run("[scrollY, document.documentElement.scrollWidth]") == [0, 375]


def test_the_tree_has_each_symbol_at_its_depth(page):
    browser = page("--weights", "a=10,b=58,c=9,d=12,e=11")
    browser.click(*browser.spot("#field", 1 / 6, 1 / 6))
    labels = browser.run("""[...document.querySelectorAll("#tree text:not(.small)")].map(
        (label) => [label.textContent, Number(label.getAttribute("x"))])""")
    assert [symbol for symbol, _ in labels] == list("caebd")
    step = labels[1][1] - labels[0][1]
    assert [round(1 + (x - labels[0][1]) / step) for _, x in labels] == [1, 2, 3, 4, 4]


def test_every_control_has_a_name(page):
    nodes = page(*listed(REGIONS)).call("Accessibility.getFullAXTree")["nodes"]
    roles = {"button", "slider", "application", "image", "rowheader"}
    controls = [node for node in nodes if node.get("role", {}).get("value") in roles]
    assert {node["role"]["value"] for node in controls} == roles
    assert all(node["name"]["value"] for node in controls)


def test_symbols_stay_text(page):
    texts = {
        "</script><script>alert(1)</script>": "</script><script>alert(1)</script>",
        "<!--<script>": "<!--<script>",
        "<b>&amp;\"'`${data}$style": "<b>&amp;\"'`${data}$style",
        "שלום": "שלום",
        "\u2028\u202e\0": "\\u2028\\u202e\\x00",
        "\ud800": "\\ud800",
        " ": "␣",
    }
    name = "<!--<i>$script&amp;.json"
    Path(name).write_text(json.dumps(dict.fromkeys(texts, 1)))
    browser = page(name)
    assert [row[0] for row in rows(browser)] == list(texts.values())
    assert browser.text("#title") == name
    assert browser.run("document.querySelectorAll('b, h1 i, main script').length") == 0


TABLE = "name\tx\tit's y\na\t1\t58\nb\t2\t12\nc\t30\t11\nd\t4\t10\ne\t5\t9\n"
ODD_NAME = 'it\'s "a" $HOME `b` \\ שלום\u2028\n' + "\udcff" * (sys.platform == "linux")


@needs("bash")
@pytest.mark.parametrize(
    "arguments",
    [
        ["--weights", "a b=58,*=12,$x=11,;=10,'=9"],
        ["--weight-column", "it's y", "--delimiter", "\t", "--header", "--no-total", ODD_NAME],
        ["--weight-column", "2", "--", "-table"],
        ["-", "--weight-column", "x"],
        ["table", "--combine", "worst"],
        ["table", "--combine", "balanced"],
        ["table", ODD_NAME, "--count", "bytes", "--alphabet", "ascii"],
    ],
    ids=ascii,
)
def test_the_command_builds_the_code_that_is_shown(page, arguments):
    for name in ("table", "-table", ODD_NAME):
        Path(name).write_text(TABLE)
    browser = page(*arguments, stdin=TABLE)
    browser.click(*browser.spot("#field", 0.25, 0.3))
    script = f'prefixcode() {{ {shlex.join(COMMAND)} "$@" --format json; }}\n'
    script += browser.text("#command")
    path = {"PYTHONPATH": str(Path(pc.__file__).parents[1])}
    output = subprocess.check_output(
        ["bash", "-c", script], input=TABLE.encode(), env=os.environ | path
    )
    built = [row["codeword"] for row in json.loads(output)["symbols"]]
    assert built == [row[4] for row in rows(browser)]


def test_copy_takes_the_whole_command(page):
    browser = page(*listed(REGIONS))
    browser.run("navigator.clipboard.writeText = async (text) => { window.copied = text; }")
    browser.click(*browser.spot("#copy"))
    assert browser.run("copied") == "prefixcode build --weights 58,12,11,10,9 --objective huffman"


def test_the_largest_alphabet_is_cut_to_its_likeliest_symbols(page):
    weights = range(4097)
    browser = page(*listed(weights), samples=25)
    assert "300 likeliest" in browser.text("#left-out")
    assert "1 zero-weight symbol" in browser.text("#left-out")
    browser.click(*browser.spot("#field", 0, 0))
    assert state(browser) == ("dabr:-1,-1", pc.code_lengths(weights, "dabr:-1,-1").tolist()[-300:])
    assert rows(browser)[-1][4] == "1" * 64 + "…"
