"""A report laid out as financial statements are: blocks of labelled rows, with their totals marked.

The terminal, the workbooks and the web view all draw these blocks, so they cannot disagree.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from ledger.domain.errors import Refused
from projections.accounts import BALANCE_COLUMNS, INCOME_LINES
from reports.locale import INCOME_TOTALS, LANGUAGES, MEMO_LINES, label
from reports.rows import Rows

SCALES = {"units": 0, "thousands": 3, "millions": 6}
_BALANCE_TOTALS = {
    "lrc": dict.fromkeys(("pv_remaining", "ra_remaining", "csm", "paa_remaining"), 1),
    "lic": {"pv_incurred": 1, "ra_incurred": 1},
    "total": {"lrc": 1, "lic": 1},
}


@dataclass(frozen=True)
class Style:
    language: str = "en"
    scale: str = "units"

    def __post_init__(self) -> None:
        if self.language not in LANGUAGES or self.scale not in SCALES:
            raise Refused(f"The language is one of {', '.join(LANGUAGES)}; the scale, one of {', '.join(SCALES)}.")

    def number(self, value: Any) -> str:
        """An amount with its thousands apart and, if negative, in brackets. A float is a rate."""
        if isinstance(value, float):
            text = f"{abs(value):,.3%}"
        elif isinstance(value, Decimal):
            if not value:
                return "-"
            if SCALES[self.scale]:
                places = Decimal("1" if self.scale == "thousands" else "0.1")
                value = value.scaleb(-SCALES[self.scale]).quantize(places, ROUND_HALF_UP)
            text = f"{abs(value):,f}"
        else:
            return "" if value is None else str(value)
        text = text.translate(str.maketrans(",.", "\u202f,")) if self.language == "fr" else text
        return f"({text})" if value < 0 else text


@dataclass
class Row:
    key: str
    label: str
    values: list[Any]
    sums: Mapping[str, int] = field(default_factory=dict)  # for a total: the rows that it adds, with their signs
    strong: bool = False
    memo: bool = False


@dataclass
class Block:
    title: str
    subtitle: str
    columns: list[str]  # keys
    headings: list[str]
    rows: list[Row]
    scope: dict[str, str]  # the dimensions that it is for
    report: str
    footnote: str = ""
    adds_across: bool = False  # its last column is the sum of the others


def is_statement(report: Rows) -> bool:
    return report.attrs.get("report") in ("balances", "income", "statements", "trial-balance") or "note" in report.attrs


def blocks(report: Rows, style: Style) -> list[Block]:
    builder = {"balances": _balances, "income": _income, "trial-balance": _trial_balance}.get(
        report.attrs["report"], _note
    )
    return list(builder(report, style))


def _grouped(report: Rows, names: list[str]) -> Iterator[tuple[dict[str, str], list[dict[str, Any]]]]:
    groups: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for row in report.records():
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return ((dict(zip(names, key, strict=True)), rows) for key, rows in groups.items())


def _between(report: Rows, first: int, last: str) -> list[str]:
    return report.columns[first : report.columns.index(last)]


def _subtitle(scope: dict[str, str], style: Style, *more: str) -> str:
    parts = [label(v, style.language) if name == "side" else v for name, v in scope.items() if name != "statement"]
    if "currency" in scope and SCALES[style.scale]:
        parts[-1] += f" {label(style.scale, style.language)}"
    return " · ".join(filter(None, (*more, *parts)))


def _rows(
    values: dict[str, list[Any]], totals: Mapping[str, Mapping[str, int]], style: Style, side: str = ""
) -> list[Row]:
    """Lines that are nil throughout are left out, but never a balance or the last total."""
    rows: list[Row] = []
    for key, amounts in values.items():
        parts = {name: sign for name, sign in totals.get(key, {}).items() if any(row.key == name for row in rows)}
        strong = key in totals or key == "opening"
        if any(amounts) or parts or key in ("opening", "closing", "profit", "total"):
            rows.append(Row(key, label(key, style.language, side), amounts, parts, strong, key in MEMO_LINES))
    return rows


def _balances(report: Rows, style: Style) -> Iterator[Block]:
    by, title = _between(report, 1, "currency"), label("balances", style.language)
    if by:
        columns = [
            c
            for c in ("lrc", "csm", "loss_component", "lic", "total", "acquisition_asset")
            if any(report.column(c)) or c == "total"
        ]
        headings = [c.upper() if len(c) == 3 else label(c, style.language) for c in columns]
        for scope, found in _grouped(report, ["date", "currency"]):
            values = {" · ".join(row[name] for name in by): [row[c] for c in columns] for row in found}
            rows = [Row(f"={name}", name, amounts) for name, amounts in values.items()]
            total = [sum(column) for column in zip(*values.values(), strict=True)]
            rows.append(Row("total", label("total"), total, {row.key: 1 for row in rows}, strong=True))
            yield Block(
                title,
                _subtitle({k: str(v) for k, v in scope.items()}, style),
                columns,
                headings,
                rows,
                scope,
                "balances",
            )
        return
    for scope, found in _grouped(report, ["currency"]):
        values = {name: [row[name] for row in found] for name in BALANCE_COLUMNS}
        paa = [row["lrc"] - row["pv_remaining"] - row["ra_remaining"] - row["csm"] for row in found]
        values |= {"paa_remaining": paa, "of_which_loss": values["loss_component"]}
        order = (*_BALANCE_TOTALS["lrc"], "lrc", "of_which_loss", *_BALANCE_TOTALS["lic"], "lic", *BALANCE_COLUMNS[-2:])
        dates = [str(row["date"]) for row in found]
        rows = _rows({name: values[name] for name in order}, _BALANCE_TOTALS, style)
        yield Block(
            title,
            _subtitle(scope, style),
            dates,
            dates,
            rows,
            scope,
            "balances",
            label("liability_positive", style.language),
        )


def _income(report: Rows, style: Style) -> Iterator[Block]:
    for scope, found in _grouped(report, _between(report, 2, "line")):
        periods = list(dict.fromkeys(f"{row['from']}\n{row['to']}" for row in found))
        amounts = {(f"{row['from']}\n{row['to']}", row["line"]): row["amount"] for row in found}
        values = {line: [amounts.get((period, line), Decimal(0)) for period in periods] for line in INCOME_LINES}
        rows = [
            row
            for row in _rows(values, INCOME_TOTALS, style)
            if row.key != "comprehensive_income" or any(values["oci"])
        ]
        title = report.attrs.get("title") or label("income", style.language)
        yield Block(title, _subtitle(scope, style), periods, periods, rows, scope, "income")


def _trial_balance(report: Rows, style: Style) -> Iterator[Block]:
    columns = ["debit", "credit"]
    for scope, found in _grouped(report, _between(report, 1, "account")):
        rows = [Row(row["account"], f"{row['name']} ({row['account']})", [row[c] for c in columns]) for row in found]
        total = [sum(row[c] for row in found) for c in columns]
        rows.append(Row("total", label("total"), total, {row.key: 1 for row in rows}, strong=True))
        headings, subtitle = [label(c, style.language) for c in columns], _subtitle(scope, style, str(found[0]["date"]))
        yield Block(label("trial-balance", style.language), subtitle, columns, headings, rows, scope, "trial-balance")


def _note(report: Rows, style: Style) -> Iterator[Block]:
    attrs, everything = report.attrs, report.columns[report.columns.index("line") + 1 :]
    for scope, found in _grouped(report, _between(report, 0, "line")):
        name, side = scope.get("statement") or attrs["note"], scope.get("side", "")
        columns = [c for c in everything if any(row[c] is not None for row in found)]
        if len(columns) > 2 and name in ("new-business", "transition", "claims-development"):
            columns = [c for c in columns if c == "total" or any(row[c] for row in found)]
        headings = attrs.get("headings", {}).get(name) or [label(c, style.language, side) for c in columns]
        values = {row["line"]: [row[c] for c in columns] for row in found}
        rows = _rows(values, attrs.get("totals", INCOME_TOTALS), style, side)
        footnote = " ".join(label(key, style.language) for key in attrs.get("footnotes", ()))
        title, subtitle = title_of(name, style.language), _subtitle(scope, style, attrs.get("period", ""))
        yield Block(title, subtitle, columns, list(headings), rows, scope, name, footnote, columns[-1:] == ["total"])


def title_of(name: str, language: str) -> str:
    return label(f"{name}-note" if name in ("revenue", "finance") else name, language)
