"""An argument parser in which the last of two values never wins in silence."""

import argparse
from typing import Any


class StrictParser(argparse.ArgumentParser):
    """Refuses a second, different value for any option that is not declared to add up.

    Subcommands and groups of options inherit this.
    """

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        for name in (None, "store"):
            self.register("action", name, _StoreOnce)


class _StoreOnce(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        # The attribute itself cannot tell a default from a value that was typed.
        typed = vars(namespace).setdefault("_typed", {})
        if (first := typed.setdefault(self.dest, values)) is not values and first != values:
            raise argparse.ArgumentError(
                self, f"takes one value, but was given twice: {str(first)!r} and {str(values)!r}"
            )
        setattr(namespace, self.dest, values)
