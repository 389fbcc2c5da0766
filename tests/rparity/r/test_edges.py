"""Values and code at the edge of what R allows."""

import pytest

from rparity import Check, ConversionError, RCrash, RFunction


def value(code):
    return RFunction.inline(f"function() {code}")()


def test_latin1_is_read_as_r_reads_it():
    assert value("{ x <- rawToChar(as.raw(c(0x80, 0x93))); Encoding(x) <- 'latin1'; x }") == "€“"


def test_odd_attributes_do_not_stop_a_value():
    assert value("structure(1, units = quote(m/s))") == 1
    assert list(value("structure(2:1, levels = c(1.5, 2), class = 'factor')")) == ["2", "1.5"]


def test_a_list_with_some_names_comes_back_as_it_went():
    partly = value("list(1, b = 2)")
    assert partly == {"[[1]]": 1, "b": 2}
    assert RFunction.inline("function(x) identical(x, list(1, b = 2))")(partly) is True


def test_a_vast_result_is_refused_and_r_goes_on():
    with pytest.raises(ConversionError, match="2 GiB"):
        value("as.numeric(seq_len(2^28))")
    with pytest.raises(RCrash, match="Its limit is 4 GB"):
        value("length(numeric(2^30))")
    assert value("1") == 1


@pytest.mark.parametrize(
    ("code", "answer"),
    [
        ("function(x) (function(x, ...) switch(x, ...))('b', a = 1, b = 2)", 2),
        ("g <- function(x, ...) switch(x, ...); function(x) g('b', a = 1, b = 2)", 2),
        ("function(x, invisible = stop('forced'), missing = stop('too')) { if (x > 1) 1; 2 }", 2),
        ("function(x) deparse(base::quote(if (a) b))", "if (a) b"),
    ],
)
def test_counting_branches_changes_nothing(code, answer):
    result = Check("c", RFunction.inline(code), lambda x: answer, examples=[{"x": 1}]).run()
    assert (result.status, result.examples) == ("passed", 1)
