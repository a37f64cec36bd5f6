"""A Sphinx extension. It embeds in paper.md the page that `map` writes for the example there."""

from pathlib import Path

from sphinx.application import Sphinx

from prefixcode.cli import main

_PLACE = "<!-- The site shows that page here. -->"
_FRAME = """\
<iframe class="plane" src="plane.html" title="The plane for the paper's example"></iframe>
<p><a href="plane.html">Open it in a whole window.</a></p>
"""


def _embed(_: Sphinx, page: str, source: list[str]) -> None:
    if page == "paper":
        if _PLACE not in source[0]:
            raise ValueError(f"paper.md has lost its line {_PLACE}")
        source[0] = source[0].replace(_PLACE, _FRAME)


def _write_page(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        path = str(Path(app.outdir) / "plane.html")
        main(["map", "--weights", "58,12,11,10,9", "--force", "-o", path], standalone_mode=False)


def setup(app: Sphinx) -> None:
    """Sphinx calls this."""
    app.connect("source-read", _embed)
    app.connect("build-finished", _write_page)
