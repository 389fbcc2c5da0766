"""One place's fit as text, as JSON and as files."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from epiport._cli.fit_requests import Request
from epiport._cli.fit_sequels import Sequel
from epiport._cli.messages import in_options
from epiport._cli.output import Folder
from epiport._fitting.fit import Fit
from epiport._fitting.holdout import Holdout
from epiport.sirm import SirmFit


@dataclass(frozen=True, kw_only=True)
class Fitted:
    model: str
    request: Request
    population: float | None
    result: Fit
    held: Holdout | None
    sequels: list[Sequel]
    warnings: list[str]
    checks: list[dict[str, Any]] | None

    @property
    def verified(self) -> bool:
        """False only if R was asked and disagreed."""
        return all(check["passed"] for check in self.checks or [])

    def as_text(self) -> str:
        blocks = [self.request.place, self.result.summary()]
        blocks += [self.held.summary()] if self.held else []
        blocks += [sequel.text for sequel in self.sequels]
        blocks += [check["summary"] for check in self.checks or []]
        return "\n\n".join(filter(None, blocks))

    def as_json(self) -> dict[str, Any]:
        found = {
            "model": self.model,
            "place": self.request.place,
            "code": self.request.cases.attrs["code"],
            "population": self.population,
            "estimates": json_rows(self.result.estimates),
            "series": json_columns(self.result.series),
            "data": json_columns(self.result.data),
            "notes": list(map(in_options, self.request.cases.attrs["notes"])),
            "warnings": self.warnings,
            "method": self.result.method,
            **{x.name: x.settings | json_columns(x.table) for x in self.sequels},
        }
        if isinstance(self.result, SirmFit):
            found["intervals"] = json_columns(self.result.intervals)
        if self.held:
            found["holdout"] = {
                "rmse": json_rows(self.held.errors),
                "prediction_rmse": json_number(self.held.prediction_error),
                **{
                    x: json_columns(getattr(self.held, x))
                    for x in ("observed", "forecast", "baseline")
                },
            }
        return found | ({} if self.checks is None else {"verify": self.checks})

    def write(self, folder: Folder, days: int, level: float) -> None:
        place = self.request.place
        stem = f"{self.model}-{folder.stem(place or 'series')}"
        series = self.result.series.join(self.result.data.add_prefix("observed_"))
        if isinstance(self.result, SirmFit):
            series = series.join(self.result.intervals)
        parts = {f"{stem}-{x.name}": (x.table, x.figure) for x in self.sequels}
        parts = {stem: (series, self.result.plot(days, level=level)), **parts}
        if held := self.held:
            others = held.baseline.add_prefix("baseline_"), held.observed.add_prefix("observed_")
            table = pd.concat([held.forecast, *others], axis=1)
            parts[f"{stem}-holdout"] = table, held.plot(level=level)
        for name, (table, figure) in parts.items():
            folder.table(f"{name}.csv", table.reset_index().assign(place=place))
            if figure:
                title = ": ".join(filter(None, [place, figure.get_suptitle()]))
                figure.suptitle(title, parse_math=False)
                folder.figure(f"{name}.png", figure)


def estimates_table(fits: list[Fitted]) -> pd.DataFrame:
    tables: list[pd.DataFrame] = [
        x.result.estimates.reset_index().assign(place=x.request.place) for x in fits
    ]
    return pd.concat(tables).set_index("place").reset_index()


def json_number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def json_rows(table: pd.DataFrame) -> dict[Any, Any]:
    return {name: {x: json_number(v) for x, v in row.items()} for name, row in table.iterrows()}


def json_columns(table: pd.DataFrame) -> dict[Any, Any]:
    if isinstance(table.index, pd.DatetimeIndex):
        index = {"date": [f"{date:%Y-%m-%d}" for date in table.index]}
    else:
        index = {"time": table.index.tolist()}
    return index | {name: list(map(json_number, table[name])) for name in table}
