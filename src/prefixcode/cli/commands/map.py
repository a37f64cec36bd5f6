"""prefixcode map"""

import textwrap

import click

from ...analysis.regions import map_plane
from ...support.text import figure, shortened
from ...weights.checked import Weights
from ..inputs import takes_weights
from ..map_page import map_page
from ..option_groups import GroupedCommand
from ..output import PICTURES, ROWS_ON_A_TERMINAL, Output, output_options

_ROWS_ELSEWHERE = 100
_WIDEST_LENGTHS = 120  # characters


@click.command("map", cls=GroupedCommand)
@takes_weights(
    click.option(
        "--max-samples",
        type=int,
        metavar="N",
        help="Sample at most N points of the plane; more give a finer grid. 0 selects a 17 by 17 "
        "grid with no refinement. [default: as many as take a few seconds]",
    ),
    output_options("table", "json", "html", *PICTURES),
)
def map_command(weights: Weights, max_samples: int | None, output: Output) -> None:
    """Map which code is optimal across the (b, d) plane.

    Each point of the plane is an objective, dabr:B,D: b sets the ideal codeword lengths, and d the
    penalty for exceeding them. Give the weights as for `build`. The table lists the regions that
    share an optimal code, largest first, and a plot (svg, png or pdf) draws them.

    The HTML output is an interactive page that works offline. Point at the plane to see the code
    there, with its tree, its statistics and the command that builds it.

    \b
      prefixcode map --weights 58,12,11,10,9 -o map.svg
      prefixcode map letters.csv -o plane.html
    """
    if output.format == "html":
        return output.write_bytes([map_page(weights, max_samples).encode()])
    result = map_plane(weights, max_samples=max_samples)
    if output.format == "json":
        return output.write_json(result)
    if output.format in PICTURES:
        return output.write_picture("plot_map", result)
    found = result["regions"]
    shown = found[: ROWS_ON_A_TERMINAL if output.is_terminal else _ROWS_ELSEWHERE]
    lengths = [",".join(map(str, region["lengths"][:_WIDEST_LENGTHS])) for region in shown]
    columns = [
        [str(number) for number in range(1, len(shown) + 1)],
        [f"{region['share']:.2%}" for region in shown],
        [f"{region['b']:.5g}" for region in shown],
        [f"{region['d']:.5g}" for region in shown],
        [figure(region["mean_length"]) for region in shown],
        [shortened(text, _WIDEST_LENGTHS) for text in lengths],
    ]
    table = output.table(("region", "share", "at b", "at d", "mean", "lengths"), columns, left=(5,))
    count = f"These are the largest of {len(found):,} regions. " if len(shown) < len(found) else ""
    if count or max(map(len, lengths)) > _WIDEST_LENGTHS:
        count += "--format json has every region, with all its lengths. "
    caveat = textwrap.fill(
        f"{count}{result['resolution']['caveat']} For a plot, add -o map.svg. "
        "For an interactive page, add -o plane.html.",
        79,
        break_on_hyphens=False,
    )
    return output.write([*table, f"\n{caveat}\n"])
