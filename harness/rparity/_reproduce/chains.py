"""Python statements that make a port's call, after the calls whose results it is given."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from rparity._engine.spec import Spec
from rparity._inputs.ported import Method, Ported
from rparity._r.objects import THEN, RObject, Step
from rparity._stored.python_source import Program


@dataclass(frozen=True)
class _Variable:
    name: str


def chained_calls(spec: Spec, inputs: Mapping[str, Any], source: Program) -> str:
    """They end by setting `result`. `source` is given the functions that they use."""
    lines: list[str] = []

    def code(value: Any) -> str:
        return value.name if isinstance(value, _Variable) else source.literal(value, 4)

    def made(value: Any) -> Any:
        if isinstance(value, Step):
            return call(spec.steps[value.function], value.arguments)
        return value.value if isinstance(value, RObject) else value

    def call(port: Ported, arguments: Mapping[str, Any]) -> _Variable:
        given = {name: made(value) for name, value in arguments.items()}
        if isinstance(method := port.function, Method):
            first, *others = given
            function = f"{code(given[first])}.{method.names[0]}"
            typical = functools.partial(method.typical, None)
            _, args, kwargs = replace(port, function=typical).bound({x: given[x] for x in others})
        else:
            _, args, kwargs = port.bound(given)
            function = f"function{len(lines) + 1}"
            source.bind(function, port.function)
        listed = [*map(code, args), *(f"{name}={code(x)}" for name, x in kwargs.items())]
        return statement(function, listed)

    def statement(function: str, arguments: list[str]) -> _Variable:
        variable = _Variable(f"step{len(lines) + 1}")
        lines.append(
            f"{variable.name} = {function}(\n" + "".join(f"    {x},\n" for x in arguments) + ")"
        )
        return variable

    port = spec.port if isinstance(spec.port, Ported) else Ported(spec.port)
    last = call(port, {name: value for name, value in inputs.items() if name != THEN})
    if THEN in inputs:
        then = {name: made(value) for name, value in inputs[THEN].items()}
        _, args, kwargs = Ported(lambda *_, **__: None).bound(then)
        last = statement(last.name, [*map(code, [*args, *kwargs.values()])])
    return "\n".join([*lines, f"result = {last.name}"])
