import argparse
import subprocess
import sys
from dataclasses import fields

import pytest

from epiport._cli import main, read
from epiport._reading.options import Keywords, ReadOptions


def test_counts_go_to_standard_output_and_notes_to_standard_error(write, capsys):
    path = write("data\tcidade\tcasos / 01/03/2020\tPatos\t1234567.0 / 03/03/2020\tPatos\t1234570")
    options = ["--place", "patos", "--date-order", "dmy", "--separator", "tab"]
    assert main(["read", str(path), *options]) == 0
    out, err = capsys.readouterr()
    assert out == (
        "date,confirmed,deaths\n2020-03-01,1234567,\n2020-03-02,1234567,\n2020-03-03,1234570,\n"
    )
    assert "confirmed from 'casos'" in err
    assert "missing on 1 day" in err


def test_a_mistake_exits_with_2_and_prints_no_table(write, capsys):
    assert main(["read", str(write("date,cases / 01/03/2020,1"))]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert "--date-order" in err


def test_the_command_line_has_every_option_of_the_reader():
    parser = argparse.ArgumentParser()
    read.add_reading_options(parser)
    options = vars(parser.parse_args(["file"])).keys() - {"files"}
    assert (
        options == {field.name for field in fields(ReadOptions)} == Keywords.__annotations__.keys()
    )


def test_the_parser_loads_no_numerical_library():
    code = "import sys, epiport._cli.read; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


SPLIT = "year,week,sex,a,b / 2020,10,F,1,2 / 2020,10,M,10,20 / 2020,10,X,100,200"


def test_repeated_columns_and_conditions_add_up(write, capsys):
    options = "--cases-column a --cases-column b --where sex=F --where sex=M --weeks cdc"
    assert main(["read", str(write(SPLIT)), *options.split(), "--week-day", "first"]) == 0
    assert capsys.readouterr().out == "date,confirmed,deaths\n2020-03-01,33,\n"


@pytest.mark.parametrize(
    "options", ["--weeks iso --weeks cdc", "--place a --place b", "--year 1 --year 2", "--where F"]
)
def test_other_repeated_options_are_refused(write, capsys, options):
    with pytest.raises(SystemExit, match="2"):
        main(["read", str(write(SPLIT)), *options.split()])
    assert f"argument {options.split()[0]}" in capsys.readouterr().err
