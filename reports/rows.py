"""A report's rows. pandas takes a third of a second to import, so it is loaded only when a DataFrame is wanted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass
class Rows:
    """Amounts are Decimal and dates are dates; `attrs` tell the presentation what the report is."""

    columns: list[str]
    values: list[tuple[Any, ...]]
    attrs: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Iterable[Iterable[Any]], columns: Iterable[str], report: str, **attrs: Any) -> Rows:
        return cls(list(columns), [tuple(row) for row in rows], {"report": report, **attrs})

    def column(self, name: str) -> list[Any]:
        index = self.columns.index(name)
        return [row[index] for row in self.values]

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.values)

    def frame(self) -> DataFrame:
        from pandas import DataFrame

        result = DataFrame(self.values, columns=self.columns, dtype=object)
        result.attrs = self.attrs
        return result


def as_rows(report: Rows | DataFrame) -> Rows:
    if isinstance(report, Rows):
        return report
    return Rows(list(report.columns), list(report.itertuples(index=False, name=None)), report.attrs)


def frame(rows: Iterable[Iterable[Any]], columns: Iterable[str], report: str, **attrs: Any) -> DataFrame:
    return Rows.of(rows, columns, report, **attrs).frame()
