"""The signature and the docstring of one model's call, or of its `ensemble`."""

import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from epiport._parameters import Parameter, shape_in_words
from epiport.modelling._help._arguments import SHARED
from epiport.modelling._help._example import WIDTH, call_lines, example, literal, variable
from epiport.modelling._help._particulars import Particulars

_Argument = inspect.Parameter
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}$", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)\n((?:(?: .*)?\n)+)", re.MULTILINE)
# What reStructuredText would take for the start of inline markup, or for the end of a link.
_MARKUP = re.compile(r"[\\`]|(?<!\w)[*|](?=\S)|(?<=\S)_(?!\w)")


def heading(model: Any) -> str:
    return f"{model.name}: {model.summary}" if model.summary else str(model.name)


def signature(model: Any, own: Particulars, method: str) -> inspect.Signature:
    """The method's own, with the options by name and this model's defaults.

    The arguments' annotations are left out, as NumPy's `ArrayLike` alone would fill several lines.
    """
    declared = inspect.signature(getattr(type(model), method))
    arguments = []
    for argument in list(declared.parameters.values())[1:]:
        if argument.kind is argument.VAR_KEYWORD and argument.name in own.options:
            options = own.options[argument.name]
            arguments += [_Argument(x, _Argument.KEYWORD_ONLY, default=options[x]) for x in options]
        elif argument.name not in own.not_taken:
            default = own.defaults.get(argument.name, argument.default)
            arguments.append(_Argument(argument.name, argument.kind, default=default))
    return declared.replace(parameters=arguments)


def docstring(model: Any, own: Particulars, method: str) -> str:
    taken = signature(model, own, method)
    inherited = [getattr(kind, method) for kind in type(model).__mro__ if method in vars(kind)]
    texts = [SHARED, *(inspect.cleandoc(x.__doc__ or "") for x in reversed(inherited))]
    remarks, written = _read(texts)
    if method == "__call__":
        called, title = variable(model), _plain(heading(model))
        remarks += own.remarks
    else:
        called = f"{variable(model)}.{method}"
        title = f"Many runs of {_plain(model.name)} in one call"
    shown = [str(argument) for argument in taken.parameters.values()]
    kinds = [argument.kind for argument in taken.parameters.values()]
    if _Argument.KEYWORD_ONLY in kinds and _Argument.VAR_POSITIONAL not in kinds:
        shown.insert(kinds.index(_Argument.KEYWORD_ONLY), "*")
    blocks = [
        _filled(_sentence(title)),
        "Call it as::",
        textwrap.indent("\n".join(call_lines(called, shown)), "    "),
        *([_filled(_sentence(f"Source: {_plain(model.source)}"))] if model.source else []),
        *([_filled(f"Time is in {_plain(model.time_unit)}.")] if model.time_unit else []),
        *map(_filled, remarks),
    ]
    sections = {
        "Parameters": "\n".join(
            _entry(name, _explanation(model, own, argument, written["Parameters"].get(name, "")))
            for name, argument in taken.parameters.items()
        ),
        "Returns": "\n".join(
            _entry(kind, [text, *_outputs(model)]) for kind, text in written["Returns"].items()
        ),
        "Raises": "\n".join(_entry(kind, [text]) for kind, text in written["Raises"].items()),
        "Examples": example(model, method, taken, own.columns),
    }
    blocks += [f"{name}\n{'-' * len(name)}\n{text}" for name, text in sections.items() if text]
    return "\n\n".join(blocks) + "\n"


def _read(texts: Iterable[str]) -> tuple[list[str], dict[str, dict[str, str]]]:
    """The paragraphs after each summary, and each section's entries. A later text overrides."""
    remarks: list[str] = []
    written: dict[str, dict[str, str]] = {"Parameters": {}, "Returns": {}, "Raises": {}}
    for text in texts:
        opening, *parts = _SECTION.split(text + "\n")
        remarks += opening.strip().split("\n\n")[1:]
        for title, body in zip(parts[::2], parts[1::2], strict=True):
            entries = {
                name: textwrap.dedent(explanation).strip()
                for names, explanation in _ENTRY.findall(body)
                for name in names.partition(" : ")[0].split(", ")
            }
            written[title] = entries if title == "Returns" else written.get(title, {}) | entries
    written["Returns"] = written["Returns"] or {"Solution": "Its `results` is a DataFrame."}
    return remarks, written


def _explanation(
    model: Any, own: Particulars, argument: inspect.Parameter, text: str
) -> Iterator[str]:
    if argument.name == "variant":
        text += f" {_plain(own.variants)}"
    if argument.default is not None and argument.default is not argument.empty:
        first, gap, rest = text.partition("\n\n")
        if "default" not in first.lower():
            default = literal(argument.default, repr(argument.default))
            text = f"{first} Default: ``{default}``.{gap}{rest}"
    if not text:  # the class's docstring has left it out
        required = argument.default is argument.empty and not str(argument).startswith("*")
        text = "Required." if required else "Optional."
    declared = {"pars": model.parameters, "init": model.states}.get(argument.name)
    if argument.name == "pars" and not declared:
        text = "An empty dict, as the model has no parameters."
    yield text.strip()
    if declared:
        yield _bullets((p.name, _meaning_and_range(p)) for p in declared)


def _meaning_and_range(p: Parameter) -> str:
    default = "" if p.default is None else f" Default: {p.default}."
    return f"{_sentence(_plain(p.meaning))} {shape_in_words(p).capitalize()}, {p.rule}.{default}"


def _outputs(model: Any) -> Iterator[str]:
    if model.outputs:
        yield "Besides the states, the result has:"
        yield _bullets((name, _sentence(_plain(text))) for name, text in model.outputs.items())


def _entry(name: str, texts: Iterable[str]) -> str:
    paragraphs = [paragraph for text in texts for paragraph in text.split("\n\n")]
    body = "\n\n".join(x if x.startswith(("- ", " ")) else _filled(x) for x in paragraphs)
    return f"{name}\n{textwrap.indent(body, '    ')}".rstrip()


def _bullets(items: Iterable[tuple[str, str]]) -> str:
    return "\n".join(_filled(f"- `{name}`: {text}", "  ") for name, text in items)


def _filled(text: str, hanging: str = "") -> str:
    return textwrap.fill(
        " ".join(text.split()),
        WIDTH - 4,
        subsequent_indent=hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _plain(text: str) -> str:
    """Text from a declaration, kept from being read as markup."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(str(text).split()))


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."
