"""prefixcode compare"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import click

from ...analysis import comparison
from ...analysis.source_comparison import SHARED_MEASURES, SourceComparison
from ...display.tables import SHARED_HEADINGS, comparison_table, starred
from ...objective import SPELLINGS
from ...support.text import bits_figure, printable
from ...weights.checked import Weights
from ...weights.sources import Combined
from ..objectives import RULES_HELP
from ..option_groups import GroupedCommand
from ..output import PICTURES, Output, output_options
from ..weight_source import WeightSource, weight_options

_SHARED_KEY = """
* The best in its column. r is the redundancy, length + log2 p, in bits.
max r: the maximum over all symbols and sources. A message of n symbols exceeds
its ideal length, under the source that fits it best, by at most n * max r.
mean r: mean length minus entropy, for the worst or the average source.
"""


@click.command(cls=GroupedCommand)
@output_options("table", "json", *PICTURES)
@weight_options
@click.option(
    "--objective",
    "objectives",
    multiple=True,
    metavar="OBJECTIVE",
    help=f"A code to compare; repeat the option for each. One of {SPELLINGS}, as for `build`, "
    f"or a textbook code: {RULES_HELP}. [default for one source: huffman, campbell:1, nath:2, "
    "minimax and the textbook codes]",
)
def compare(source: WeightSource, objectives: tuple[str, ...], output: Output) -> None:
    """Compare the codes of several objectives side by side.

    Give the weights as for `build`. Each row has a code's mean length, variance, longest codeword
    and largest redundancy.

    With several sources (several FILEs, or --combine), it compares Huffman codes for the pooled
    sources, the minimax code and the balanced code, and shows the redundancy of each on each
    source. Only this comparison can be plotted. Each --objective adds a code for the weights that
    --combine gives. The JSON output includes the balanced code only with --combine balanced.

    \b
      prefixcode compare letters.csv
      prefixcode compare letters.csv --objective huffman --objective campbell:2
      prefixcode compare de.txt fr.txt ru.txt --count bytes -o sources.svg
    """
    weights = source.read(default_combine="worst")
    if isinstance(weights, Combined):
        _compare_on_sources(weights, objectives, output)
    else:
        _compare_on_one(weights, objectives, output)


def _compare_on_one(weights: Weights, objectives: tuple[str, ...], output: Output) -> None:
    if output.format in PICTURES:
        raise click.UsageError(
            f"for one source this command cannot write .{output.format} files; "
            "a plot needs several FILEs, or --combine"
        )
    result = comparison.compare(weights, objectives or None)
    if output.format == "json":
        output.write_json(result)
    else:
        header, columns, notes = comparison_table(result)
        output.write([*output.table(header, columns), "\n", *(f"{line}\n" for line in notes)])


def _compare_on_sources(weights: Combined, objectives: tuple[str, ...], output: Output) -> None:
    with_balanced = output.format != "json" or weights.how == "balanced"
    result = comparison.compare_sources(weights, objectives or None, with_balanced=with_balanced)
    if output.format == "json":
        output.write_json(result)
    elif output.format in PICTURES:
        output.write_picture("plot_sources", result)
    else:
        output.write(_by_source(result, output))


def _by_source(result: SourceComparison, output: Output) -> Iterator[str]:
    """The summary table, then each code's mean and largest redundancy on each source."""
    table = starred(result, SHARED_MEASURES, SHARED_HEADINGS)
    yield from output.table(table.header, table.columns)
    yield _SHARED_KEY
    yield f"No code has a worst mean r below {bits_figure(result['worst_mean_bound'])}.\n"
    codes: Sequence[Mapping[str, Any]] = result["codes"]
    names = [printable(source["name"]) for source in codes[0]["sources"]]
    # A name such as "huffman (sum)" is split over two lines of the heading.
    objectives, ways = zip(*(code["name"].split() for code in codes), strict=True)
    for heading, measure in (("mean r", "mean_redundancy"), ("max r", "max_redundancy")):
        columns = [
            [way, *(bits_figure(source[measure]) for source in code["sources"])]
            for way, code in zip(ways, codes, strict=True)
        ]
        yield "\n"
        yield from output.table([heading, *objectives], [["", *names], *columns])
