"""prefixcode map"""

import textwrap

import click

from ...analysis.regions import PlaneMap, map_plane
from ...display.tables import region_table
from ...support.text import shortened
from ..map_page import map_page
from ..option_groups import GroupedCommand
from ..output import PICTURES, ROWS_ON_A_TERMINAL, Output, output_options
from ..weight_source import WeightSource, weight_options

_ROWS_ELSEWHERE = 100
_WIDEST_LENGTHS = 120  # characters


@click.command("map", cls=GroupedCommand)
@output_options("table", "json", "html", *PICTURES)
@weight_options
@click.option(
    "--max-samples",
    type=int,
    metavar="N",
    help="Sample at most N points of the plane; more give a finer grid. 0 selects a 17 by 17 "
    "grid with no refinement. [default: as many as take a few seconds]",
)
def map_command(source: WeightSource, max_samples: int | None, output: Output) -> None:
    """Map which code is optimal across the (b, d) plane.

    Each point of the plane is an objective, dabr:B,D: b sets the ideal codeword lengths, and d the
    penalty for exceeding them. Give the weights as for `build`. The table lists the regions that
    share an optimal code, largest first, and a plot (svg, png or pdf) draws them.

    The HTML output is an interactive page that works offline. Point at the plane to see the code
    there, with its tree, its statistics and the command that builds it.

    The page lists the 300 likeliest symbols, and labels trees of up to 32 leaves. Its command is
    quoted for this system's shell, and must be run in the current directory.

    \b
      prefixcode map --weights 58,12,11,10,9 -o map.svg
      prefixcode map letters.csv -o plane.html
    """
    weights = source.read()
    if output.format == "html":
        output.write_bytes([map_page(weights, source, max_samples).encode()])
        return
    result = map_plane(weights, max_samples=max_samples)
    if output.format == "json":
        output.write_json(result)
    elif output.format in PICTURES:
        output.write_picture("plot_map", result)
    else:
        output.write(_as_table(result, output))


def _as_table(result: PlaneMap, output: Output) -> list[str]:
    """The largest regions, and a paragraph on what was left out."""
    found = result["regions"]
    shown = found[: ROWS_ON_A_TERMINAL if output.is_terminal else _ROWS_ELSEWHERE]
    lengths = [",".join(map(str, region["lengths"][:_WIDEST_LENGTHS])) for region in shown]
    header, columns, _ = region_table(shown, [shortened(text, _WIDEST_LENGTHS) for text in lengths])
    sentences = []
    if len(shown) < len(found):
        sentences.append(f"These are the largest of {len(found):,} regions.")
    if len(shown) < len(found) or max(map(len, lengths)) > _WIDEST_LENGTHS:
        sentences.append("--format json has every region, with all its lengths.")
    sentences.append(result["resolution"]["caveat"])
    sentences.append("For a plot, add -o map.svg. For an interactive page, add -o plane.html.")
    footer = textwrap.fill(" ".join(sentences), 79, break_on_hyphens=False)
    return [*output.table(header, columns, left=(len(header) - 1,)), f"\n{footer}\n"]
