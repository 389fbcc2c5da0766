"""An option that is given twice adds up or is refused."""

import pytest

from epiport._cli import main
from epiport._cli.parser import StrictParser


@pytest.mark.parametrize(
    ("line", "option"),
    [
        ("run SIR --config a.toml --config b.toml", "--config"),
        ("run SIR --time 5 --time=9", "--time"),
        ("run SIR --out epiport-results --out b", "--out"),
        ("run SEIRRegions --regions a.csv --reg b.csv", "--regions"),
        ("read cases.csv --counts daily --counts cumulative", "--counts"),
        ("fit growth cases.csv --level 0.8 --level 0.9", "--level"),
        ("fit sirm cases.csv --end 2020-05-01 --end 2020-06-01", "--end"),
    ],
)
def test_two_values_for_one_option_are_refused(capsys, line, option):
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
    assert f"{option}: takes one value, but was given twice" in capsys.readouterr().err


def test_the_same_value_may_be_repeated_and_a_parser_forgets_the_last_line():
    parser = StrictParser()
    parser.add_argument("--days", type=int)
    assert parser.parse_args(["--days", "5", "--days", "05"]).days == 5
    assert parser.parse_args(["--days", "6"]).days == 6
