"""The parts of a report that each become a block, and the subtitle that tells one from another."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reports.locale import label
from reports.render.style import Scale, Style
from reports.rows import Record, Report

SEPARATOR = " · "
TOTAL = "total"


class Part(NamedTuple):
    """The records of one block."""

    scope: dict[str, str]
    records: list[Record]


def columns_between(report: Report, after: str, before: str) -> Sequence[str]:
    return report.columns[report.columns.index(after) + 1 : report.columns.index(before)]


def parts_of(report: Report, dimensions: Sequence[str]) -> list[Part]:
    found: dict[tuple[str, ...], list[Record]] = {}
    for record in report.records():
        found.setdefault(tuple(str(record[name]) for name in dimensions), []).append(record)
    return [Part(dict(zip(dimensions, values, strict=True)), records) for values, records in found.items()]


def subtitle(scope: Mapping[str, str], style: Style, period: str | None = None) -> str:
    shown = {name: value for name, value in scope.items() if name != "statement"}  # the title names the statement
    if "side" in shown:
        shown["side"] = label(shown["side"], style.language)
    if "currency" in shown and style.scale is not Scale.UNITS:
        shown["currency"] += f" {label(style.scale, style.language)}"
    return SEPARATOR.join(text for text in (period, *shown.values()) if text)
