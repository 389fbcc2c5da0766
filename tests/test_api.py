"""`help()` is enough to use any public name: its arguments, its result and an example that runs."""

import dataclasses
import doctest
import inspect
import pydoc
import re

import pytest

from epiport.modelling import Model
from maintenance.manual import names

EXPORTED = {
    f"{module.__name__}.{name}": thing
    for module in names.modules()
    for name, thing in names.exported(module).items()
    if names.is_ours(thing)
}
RETURNED = {f"{x.__name__}.{kind.__name__}": kind for kind, x in names.returned_classes().items()}
NAMED = EXPORTED | RETURNED
MEMBERS = {
    f"{owner}.{name}": getattr(kind, name)
    for owner, kind in NAMED.items()
    if inspect.isclass(kind)
    for name in names.members(kind)
}
MODELS = {name: thing for name, thing in EXPORTED.items() if isinstance(thing, Model)}
ENSEMBLES = {f"{name}.ensemble": x.ensemble for name, x in MODELS.items() if hasattr(x, "ensemble")}
EVERYTHING = NAMED | MEMBERS | ENSEMBLES


def sections(thing):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def explained(thing):
    """The names that have a line of their own, with an indented explanation beneath it."""
    found = sections(thing)
    text = "".join(found.get(x, "") for x in ("Parameters", "Other Parameters", "Attributes"))
    lines = re.findall(r"^(\S.*)\n +\S", text, flags=re.MULTILINE)
    return {name for line in lines for name in re.findall(r"\w+", line.partition(" : ")[0])}


def arguments(thing):
    if not callable(thing) or is_exception(thing):
        return set()
    taken = set(inspect.signature(thing).parameters)
    if dataclasses.is_dataclass(thing) and inspect.isclass(thing):
        taken |= {field.name for field in dataclasses.fields(thing)}
    elif thing in RETURNED.values():  # nobody calls it
        return set()
    return {name for name in taken - {"self", "cls"} if not name.startswith("_")}


def is_exception(thing):
    return inspect.isclass(thing) and issubclass(thing, BaseException)


def test_the_search_for_public_names_finds_each_kind():
    assert {"rparity.Check.run", "rparity.strategies.samples", "epiport.sirm.fit"} <= {*EVERYTHING}
    assert any(name.endswith(".cooks_distance") for name in MEMBERS)  # of a class not exported


@pytest.mark.parametrize("name", EVERYTHING)
def test_every_argument_and_the_result_are_explained(name):
    thing = EVERYTHING[name]
    assert inspect.getdoc(thing)
    assert arguments(thing) - explained(thing) == set()
    if arguments(thing) and not inspect.isclass(thing):
        returns_nothing = inspect.signature(thing).return_annotation in (None, "None")
        assert returns_nothing or {"Returns", "Yields"} & set(sections(thing))


@pytest.mark.parametrize("name", [name for name, x in EXPORTED.items() if not is_exception(x)])
def test_there_is_an_example(name):
    assert ">>> " in sections(EXPORTED[name]).get("Examples", "")


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    "name", [name for name, x in EVERYTHING.items() if ">>> " in (inspect.getdoc(x) or "")]
)
def test_the_example_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("epiport.modelling._model.EQUATIONS", [])  # an example may mark its own
    text, report = inspect.getdoc(EVERYTHING[name]), []
    example = doctest.DocTestParser().get_doctest(text, {"__name__": "example"}, name, None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    outcome = doctest.DocTestRunner(verbose=False, optionflags=flags).run(
        example, out=report.append
    )
    assert not outcome.failed, "".join(report)


@pytest.mark.parametrize("name", MODELS)
def test_help_shows_how_a_model_is_called(name):
    model = MODELS[name]
    shown = pydoc.render_doc(model, renderer=pydoc.plaintext)
    first = next(iter(inspect.signature(model).parameters))
    assert first != "args"
    assert re.search(rf"{model.name}\(\s*{first}\b", shown)
    assert all(parameter.meaning in " ".join(shown.split()) for parameter in model.parameters)
