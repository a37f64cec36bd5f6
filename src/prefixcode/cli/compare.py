"""prefixcode compare"""

import click

from ..analysis import comparison
from ..objective import SPELLINGS
from ..support.text import figure
from ..weights.checked import Weights
from .inputs import takes_weights
from .output import Output, output_options

HEADINGS = ("mean", "variance", "longest", "max r", "P(max r)")
KEY = "max r: the largest redundancy, length + lg p. P(max r): its probability.\n"


@click.command()
@takes_weights(
    click.option(
        "--objective",
        "objectives",
        multiple=True,
        metavar="OBJECTIVE",
        help=f"Repeat to make your own list: {', '.join(comparison.BASELINES)}, {SPELLINGS}.",
    ),
    output_options("table", "json"),
)
def compare(weights: Weights, objectives: tuple[str, ...], output: Output) -> None:
    """Set the codes of several objectives side by side.

    \b
      prefixcode compare letters.csv
      prefixcode compare letters.csv --objective huffman --objective campbell:2
    """
    result = comparison.compare(weights, objectives or None)
    if output.format == "json":
        return output.write_json(result)
    codes, best = result["codes"], result["best"]
    columns = [
        [figure(code[measure]) + ("*" if code["name"] in best[measure] else " ") for code in codes]
        for measure in comparison.MEASURES
    ]
    header = ["code", *(f"{heading} " for heading in HEADINGS)]
    table = output.table(header, [[code["name"] for code in codes], *columns])
    entropy = figure(result["entropy"])
    footer = f"\n* The best in its column. Lengths are in bits; the entropy is {entropy}.\n"
    return output.write([*table, footer, KEY])
