"""prefixcode compare."""

import prefixcode as pc


def test_compare_marks_the_best(cli):
    result = cli.json("compare", "--weights", "8,4,3,2,2")
    assert result == pc.compare([8, 4, 3, 2, 2])
    assert [code["name"] for code in result["codes"]][4:] == [
        "shannon",
        "drmota-szpankowski",
        "fano",
    ]
    assert "shannon" not in result["best"]["mean_length"]
    table = cli(
        "compare",
        "--weights",
        "58,12,11,10,9",
        "--objective",
        "huffman",
        "--objective",
        "campbell:2",
    )
    assert table.splitlines()[1].split()[:3] == ["huffman", "1.840000*", "0.974400"]
    assert table.splitlines()[2].split()[:3] == ["campbell:2", "2.190000", "0.153900*"]
