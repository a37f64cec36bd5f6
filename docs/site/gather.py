"""Gather the site's sources in a folder: the README, the pages and the generated reference."""

import shutil
import sys
from pathlib import Path

from command_pages import command_pages
from python_pages import python_pages

DOCS = Path(__file__).parents[1]

# The side bar. A page that is missing here fails the build.
CONTENTS = {
    "Start": "tutorial paper homework migrating performance",
    "Design a code": "choosing tables constraints digit-costs library export",
    "Compress data": "messages strings coding checkpoints",
    "Reference": "reference commands/index python/index terms limits files platforms "
    "codebook container container-blocks",
    "Contribute": "architecture development",
}


def front_page() -> str:
    """The README, which stands beside the other pages here."""
    text = (DOCS.parent / "README.md").read_text("utf-8").replace("](docs/", "](")
    for caption, names in CONTENTS.items():
        entries = "\n".join(names.split())
        text += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"
    return text


def gather(folder: Path) -> None:
    """Write every source of the site."""
    pages = {
        page.name: page.read_text("utf-8").replace("](../README.md", "](index.md")
        for page in DOCS.glob("*.md")
    }
    links = "Here they are: {doc}`commands/index` and {doc}`python/index`.\n"
    pages["reference.md"] = pages["reference.md"].partition("It is generated")[0] + links
    shutil.copytree(DOCS / "images", folder / "images")
    for name, text in (
        pages | {"index.md": front_page()} | command_pages() | python_pages()
    ).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")


if __name__ == "__main__":
    gather(Path(sys.argv[1]))
