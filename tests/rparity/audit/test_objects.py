"""Pairing names and arguments, and calls that pass objects."""

from types import SimpleNamespace

import numpy as np
import pytest

from rparity import Check, RFunction, RObject, RTimeSeries, Step
from rparity._inputs import harvest
from rparity._inputs.counterparts import Export, counterparts
from rparity._inputs.ported import NotPorted, Ported


def test_names_pair_by_their_closest_spelling():
    class Tree:
        def prune(self): ...

    exports = [Export(x, x) for x in ("lmFit", "lm.fit", "Rescale", "rescale", "absent")]
    exports += [Export("prune.tree", "", "prune"), Export("rescale.Date", "", "rescale")]
    names = {"lm_fit": min, "inner.rescale": max, "Tree": Tree}
    assert {x: y.name for x, y in counterparts(exports, names).items()} == {
        "lmFit": "lm_fit",
        "lm.fit": "lm_fit",
        "rescale": "inner.rescale",
        "rescale.Date": "inner.rescale",
        "prune.tree": "Tree.prune",
    }


@pytest.mark.parametrize(
    ("port", "call", "given"),
    [
        (lambda data=0, na_rm=0: (data, na_rm), {"x": 1, "na.rm": 2}, (1, 2)),
        (lambda a, b, lambda_: (a, b, lambda_), {"x": 1, "lambda": 3, "y": 2}, (1, 2, 3)),
        (lambda *xs, by=0: (xs, by), {"..1": 1, "..2": 2, "by": 3}, ((1, 2), 3)),
        (lambda x, **more: more, {"x": 1, "max.it": 2}, {"max_it": 2}),
    ],
)
def test_arguments_go_by_name_and_then_by_position(port, call, given):
    assert Ported(port)(**call) == given


def test_an_argument_that_the_port_lacks_is_not_put_in_anothers_place():
    with pytest.raises(NotPorted, match="no argument trim"):
        Ported(lambda x, axis=0: x)(x=1, trim=0.1)


def test_calls_keep_their_objects_and_say_where_they_came_from(tmp_path):
    (script := tmp_path / "s.R").write_text(
        """tree <- hclust(dist(1:4)); cutree(tree, 2)
        tree$height <- tree$height + 1; cutree(tree, 3)
        cycle(ts(1:5, frequency = 4))"""
    )
    made, changed = harvest.from_script(RFunction("stats::cutree"), script, ["stats::hclust"]).whole
    assert made["tree"].function == "stats::hclust"
    assert made["tree"].arguments["d"].value.tolist() == [1, 2, 3, 1, 2, 1]
    assert isinstance(changed["tree"], RObject)
    assert [max(RFunction("stats::cutree")(**call)) for call in (made, changed)] == [2, 3]
    ((series,),) = (
        x.values() for x in harvest.from_script(RFunction("stats::cycle"), script).whole
    )
    assert (type(series), series.frequency) == (RTimeSeries, 4)


def test_a_check_calls_the_function_that_each_side_returns():
    examples = [{"x": [1.0, 2.0, 4.0], "()": {"v": [2.0, 3.5]}}]

    def check(side):
        port = lambda x: lambda at: np.searchsorted(x, at, side) / len(x)  # noqa: E731
        return Check("ecdf", RFunction("stats::ecdf"), port, examples=examples).run(diagnose=False)

    assert check("right")
    assert check("left").message.startswith("Values differ at result[0]")


def test_a_failure_with_a_step_has_scripts_that_make_it(r, tmp_path):
    function = r("fit <- function(x) list(m = mean(x)); f <- function(model) model$m")
    steps, example = {"fit": lambda x: SimpleNamespace(m=max(x))}, Step("fit", {"x": [1.0, 3.0]})
    check = Check("c", function, lambda model: model.m, examples=[{"model": example}], steps=steps)
    in_r, in_python = (x.read_text() for x in check.run(diagnose=False).write_scripts(tmp_path))
    assert "fit(x = c(1, 3))" in in_r
    names = {}
    exec(in_python, names)
    assert names["result"] == 3


@pytest.mark.slow
def test_a_call_is_left_out_if_the_port_could_be_given_nothing_for_its_object(command, tmp_path):
    (tmp_path / "f.R").write_text("f <- function(x) if (is.function(x)) x(2) else sum(x)")
    (tmp_path / "calls.R").write_text("f(c(1.5, 2.5)); f(ecdf(1:3))")
    (tmp_path / "port.py").write_text("def f(x): return 0 if x is None else sum(x)")
    line = "compare f port.py:f --source f.R --from calls.R --examples 10"
    done = command("rparity", *line.split())
    assert done.returncode == 0, done.stdout
