"""--digit-costs, from the weights to the saved code and its tree."""

import pytest

WEIGHTS = ("--weights", "a=8,b=4,c=3,d=2,e=2")
MORSE = ("--digits", ".-", "--digit-costs", "0.5,1.5")


def test_the_table_has_each_codeword_s_cost(cli):
    lines = cli("build", *WEIGHTS, *MORSE).splitlines()
    assert lines[0].split() == ["symbol", "weight", "length", "cost", "codeword"]
    for *_, cost, codeword in map(str.split, lines[1:6]):
        assert float(cost) == 0.5 * codeword.count(".") + 1.5 * codeword.count("-")
    assert "total cost             36.5" in lines


@pytest.mark.parametrize("costs", ["0.5,1.5", "1/3,1"])
def test_a_saved_code_is_judged_optimal_and_drawn_with_its_costs(cli, costs):
    options = ("--digits", ".-", "--digit-costs", costs)
    cli("build", *WEIGHTS, *options, "-o", "code.json")
    assert cli.json("analyze", *WEIGHTS, "--code", "code.json", *options)["report"]["gap"] == 0
    assert cli.json("tree", "code.json")["nodes"] == cli.json("tree", *WEIGHTS, *options)["nodes"]
    assert "Digit costs: .=" in cli("tree", "code.json")


def test_the_costs_give_the_radix(cli):
    assert cli.json("build", *WEIGHTS, "--digit-costs", "1,1,2")["radix"] == 3
    assert "(cost 2)" in cli("tree", *WEIGHTS, "--digit-costs", "1,1,2", "--format", "dot")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("build", "--digit-costs", "1,x"), "--digit-costs"),
        (("build", "--digit-costs", "1,2", "--for", "deflate"), "allows no --digit-costs"),
        (("build", "--digit-costs", "1,2", "--radix", 3), "3 digits but 2 digit costs"),
        (("tree", "--digit-costs", "1,2", "--alphabetic"), "no exact algorithm"),
        (("analyze", "--digit-costs", "1,2", "--lengths", "1,3,3,3,3"), "give --codewords"),
        (("analyze", "--lengths", "1,3,3,3,3", "--length-bounds", "e=..2"), "ask for at most 2"),
    ],
)
def test_refusals(cli, arguments, message):
    assert message in cli.error(*arguments, *WEIGHTS)


def test_analyze_names_the_costs_that_a_code_was_built_for(cli):
    cli("build", *WEIGHTS, *MORSE, "-o", "code.json")
    assert "--digit-costs 0.5,1.5" in cli.result("analyze", *WEIGHTS, "--code", "code.json").stderr
    assert not cli.result("analyze", *WEIGHTS, "--code", "code.json", *MORSE).stderr


@pytest.mark.parametrize(
    "command",
    [
        "build --for deflate --digit-costs 1,2 --max-length 9",
        "build --for jpeg --digits ACGT --radix 2",
        "analyze --lengths 1,2,2 --digit-costs 1,2 --max-length 9",
    ],
)
def test_digit_options_that_also_conflict_with_a_constraint_are_usage_errors(command, cli):
    assert cli.result(*command.split(), "--weights", "3,2,1").exit_code == 2
