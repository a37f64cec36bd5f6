"""prefixcode analyze."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "code", ["a,2\nb,2\nc,1\n", "c 1\nb 01\na 00\n", '{"a": "00", "b": "01", "c": "1"}', "[2,2,1]"]
)
def test_analyze_reads_other_peoples_codes(cli, code):
    Path("code").write_text(code)
    assert "0.250000 above the optimum" in cli(
        "analyze", "--weights", "a=2,b=1,c=1", "--code", "code"
    )


def test_analyze_counts_deflates_end_of_block_as_build_does(cli):
    source = ("-", "--count", "bytes", "--for", "deflate")
    cli("build", *source, "-o", "code.json", stdin="aaaabbc")
    assert (
        cli.json("analyze", *source, "--code", "code.json", stdin="aaaabbc")["report"]["gap"] == 0
    )
