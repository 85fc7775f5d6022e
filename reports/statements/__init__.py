"""Balances, the income statement, the trial balance and the primary statements."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ledger.domain.dates import NO_DATE, Day, add_months, iso, period_ends, to_date
from ledger.domain.errors import Refused
from ledger.measurement.movements import BOOKED_ELSEWHERE, MOVEMENTS
from projections.accounts import ACCOUNTS, BALANCE_COLUMNS, BY_SIDE, INCOME_LINES, balance_columns, income_effects
from projections.figures import Figures, Sums
from reports.rows import Rows, frame

if TYPE_CHECKING:
    import pandas as pd

POSITION_LINES = ("insurance_assets", "reinsurance_assets", "insurance_liabilities", "reinsurance_liabilities")


def default_end(figures: Figures) -> Day:
    if not figures.closes:
        raise Refused("The book has no close yet. Give a date, or run `ifrs17 close`.")
    return figures.closes[-1]


def balance_sums(figures: Figures, day: Day) -> Sums:
    accounts, sums = Sums(), Sums()
    for name, found in figures.balances(day).items():
        terms = figures.groups[name]
        accounts.add((figures.key(terms), terms.model == "PAA"), found)
    for (key, paa), found in accounts.rows.items():
        row = sums.rows[key]
        for account, amount in found.items():
            for column in balance_columns(account, paa):
                row[column] += amount
    return sums


def balances(figures: Figures, days: Iterable[Day]) -> Rows:
    rows = [
        (to_date(day), *key, *(figures.money(row[column], key[-1]) for column in BALANCE_COLUMNS))
        for day in sorted(set(days))
        for key, row in balance_sums(figures, day).sorted()
    ]
    return Rows.of(rows, ("date", *figures.by, "currency", *BALANCE_COLUMNS), "balances")


def periods(start: Day, end: Day, every: str | None, closes: list[Day]) -> list[tuple[Day, Day]]:
    if every not in (None, "close", "month", "quarter", "year"):
        raise Refused(f"{every!r} is not a period. Use close, month, quarter or year.")
    ends = closes if every == "close" else period_ends(start - 1, end, every) if every else []
    ends = [day for day in ends if start <= day < end] + [end]
    return list(zip([start, *(day + 1 for day in ends)], ends, strict=False))


def income_sums(figures: Figures, start: Day, end: Day) -> Sums:
    moved, sums = Sums(), Sums()
    keys = {name: (figures.key(terms), terms.side) for name, terms in figures.groups.items()}
    for terms, movement, _, amount in figures.movements(start, end):
        moved.rows[keys[terms.group]][movement] += amount
    for (key, side), row in moved.rows.items():
        for movement, amount in row.items():
            sums.add(key, income_effects(movement, side), amount)
    return sums


def income(figures: Figures, start: Day, end: Day, every: str | None = None) -> Rows:
    rows = [
        (to_date(first), to_date(last), *key, line, figures.money(row[line], key[-1]))
        for first, last in periods(start, end, every, figures.closes)
        for key, row in income_sums(figures, first, last).sorted()
        for line in INCOME_LINES
        if row[line] or line == "profit"
    ]
    return Rows.of(rows, ("from", "to", *figures.by, "currency", "line", "amount"), "income")


def account_sums(figures: Figures, day: Day, start: Day | None) -> Sums:
    """Debits positive, by group and account. With `start`, earlier results are in retained_earnings."""
    sums, first = Sums(), min(figures.catalogue.first_day(), *figures.closes[:1], day)
    spans = (
        [(first, day, False)] if start is None or start <= first else [(first, start - 1, True), (start, day, False)]
    )
    for low, high, earlier in spans:
        for terms, movement, _, amount in figures.movements(low, high):
            if movement not in BOOKED_ELSEWHERE:
                for name, sign in ((MOVEMENTS[movement].debit, 1), (MOVEMENTS[movement].credit, -1)):
                    account = BY_SIDE[terms.side][name]
                    closed = earlier and account.section in ("Income", "Expenses")
                    sums.rows[terms.group]["retained_earnings" if closed else account.code] += sign * amount
    return sums


def trial_balance(figures: Figures, day: Day, start: Day | None = None) -> pd.DataFrame:
    sums, rows = Sums(), []
    for group, accounts in account_sums(figures, day, start).rows.items():
        sums.add(figures.key(figures.groups[group]), accounts)
    names = {code: account.name for code, account in ACCOUNTS.items()} | {"retained_earnings": "Earlier results"}
    for key, row in sums.sorted():
        for code, name in names.items():
            if row[code]:
                sides = (figures.money(max(sign * row[code], 0), key[-1]) for sign in (1, -1))
                rows.append((to_date(day), *key, code, name, *sides))
    return frame(rows, ("date", *figures.by, "currency", "account", "name", "debit", "credit"), "trial-balance")


def in_asset_position(figures: Figures, day: Day) -> set[str]:
    """78-79: each portfolio, with its acquisition asset, is an asset or a liability as a whole. Returns the groups."""
    portfolios = Sums()
    for name, accounts in figures.balances(day).items():
        terms = figures.groups[name]
        portfolios.rows[terms.portfolio, terms.is_held, figures.currency(terms)][name] = sum(accounts.values())
    return {name for groups in portfolios.rows.values() if sum(groups.values()) < 0 for name in groups}


def position_sums(figures: Figures, day: Day) -> Sums:
    sums, assets = Sums(), in_asset_position(figures, day)
    for name, accounts in figures.balances(day).items():
        terms, asset = figures.groups[name], name in assets
        line = f"{'reinsurance' if terms.is_held else 'insurance'}_{'assets' if asset else 'liabilities'}"
        sums.add(figures.key(terms), {line: -1 if asset else 1, "net_liability": 1}, sum(accounts.values()))
    return sums


def year_earlier(start: Day, end: Day) -> tuple[Day, Day]:
    return int(add_months(start - 1, -12)) + 1, int(add_months(end, -12))


def statements(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """The comparatives are the position on the eve of the period, and the same period a year earlier."""
    earlier = year_earlier(start, end)
    parts = {
        "position": (
            (*POSITION_LINES, "net_liability"),
            position_sums(figures, end),
            position_sums(figures, start - 1),
        ),
        "profit-or-loss": (INCOME_LINES, income_sums(figures, start, end), income_sums(figures, *earlier)),
    }
    rows = [
        (statement, *key, line, *(figures.money(sums.rows[key][line], key[-1]) for sums in (now, then)))
        for statement, (lines, now, then) in parts.items()
        for key in sorted({*now.rows, *then.rows})
        for line in lines
    ]
    headings = {
        "position": (iso(end), iso(start - 1)),
        "profit-or-loss": (f"{iso(start)}\n{iso(end)}", f"{iso(earlier[0])}\n{iso(earlier[1])}"),
    }
    columns = ("statement", *figures.by, "currency", "line", "current", "comparative")
    return frame(rows, columns, "statements", headings=headings)


def close_summary(figures: Figures, days: list[Day]) -> Rows:
    lines, rows = ("insurance_revenue", "insurance_service_result", "profit", "oci"), []
    for day in days:
        before = figures.view.book.close_before(day)
        result = income_sums(figures, min(figures.catalogue.first_day(), day) if before == NO_DATE else before + 1, day)
        for key, row in balance_sums(figures, day).sorted():
            amounts = [*(result.rows[key][line] for line in lines), row["csm"], row["total"]]
            rows.append((to_date(day), *key, *(figures.money(amount, key[-1]) for amount in amounts)))
    return Rows.of(rows, ("date", *figures.by, "currency", *lines, "csm", "total"), "close")
