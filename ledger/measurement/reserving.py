"""Incurred claims from a reserving team's figures: amounts by accident period, patterns and paid triangles."""

from typing import Any

import numpy as np

from ledger.domain import records
from ledger.domain.dates import Day, add_months, iso, month_start, months_of, years
from ledger.domain.errors import Refused
from ledger.domain.kinds import CLAIM, RISK_ADJUSTMENT
from ledger.domain.records import Columns, Record
from ledger.measurement.period import Actuals, Period


def triangle_payments(period: Period) -> Actuals:
    """Every payment in the group's triangle, as increments."""
    parts = [period.columns(record) for record in period.of_table("triangles")]
    cells = records.concatenate(parts)
    cells = records.take(cells, np.lexsort((cells["date"], cells["accident_period"])))
    accident, cumulative = cells["accident_period"], cells["basis"] == "cumulative"
    follows = np.concatenate([[False], accident[1:] == accident[:-1]])
    if (follows & (cumulative != np.roll(cumulative, 1))).any():
        raise Refused("its triangle is cumulative and incremental within one accident period. Use one basis.")
    amounts = cells["amount"] - np.where(follows & cumulative, np.roll(cells["amount"], 1), 0.0)
    return Actuals.of(CLAIM, cells["date"], amounts, np.minimum(accident, cells["date"]))


def _accident_period(period: Period, row: dict[str, Any]) -> tuple[Day, Day]:
    """The calendar period that holds the row's date; the pattern's first step gives its length."""
    length = int(period.market.pattern(row["pattern"])[0][0])
    if length not in (1, 3, 6, 12):
        raise Refused(
            f"the pattern {row['pattern']!r} must begin at month 1, 3, 6 or 12: its accident period's length."
        )
    written = [period.columns(record).get("accident_months", ()) for record in period.of_table("triangles")]
    if row.get("accident_months", length) != length or any((np.array(months) > length).any() for months in written):
        raise Refused(
            f"the pattern {row['pattern']!r} is for accident periods of {length} months, its first step, and the "
            "accident periods in `claims` or `triangles` are of another length. Use a pattern that fits them."
        )
    first = months_of(row["accident_period"]) // length * length
    return int(month_start(first)), int(month_start(first + length)) - 1


def _schedule(period: Period, pattern: str, began: Day, day: Day) -> tuple[np.ndarray, np.ndarray]:
    """When what is outstanding on a day is paid: in the middle of each step that the pattern has left."""
    months, shares = period.market.pattern(pattern)
    age = round(12 * (years(day) - years(began)), 9)
    starts = np.concatenate([[0], months[:-1]])
    left = shares * np.clip((months - age) / (months - starts), 0, 1)
    waits = (np.maximum(starts, age) + months) / 2 - age
    if left.sum() <= 0:
        left, waits = np.ones(1), months[:1] / 2
    whole_months = np.floor(waits[left != 0]).astype(int)
    dates = add_months(np.full(len(whole_months), day), whole_months) + np.rint(waits[left != 0] % 1 * 30).astype(int)
    return np.maximum(dates, day + 1), left[left != 0] / left.sum()


def claims_estimate(period: Period, record: Record, paid: Actuals) -> Columns:
    """One valuation of `claims` as an estimate of incurred claims."""
    day, parts, seen = record.first_day, [], set()
    for row in records.rows(period.columns(record)):
        began, ends = _accident_period(period, row)
        if began in seen:
            raise Refused(f"its claims of {iso(day)} have two rows in the accident period from {iso(began)}. Keep one.")
        seen.add(began)
        if ends >= period.start and not period.taking_on:
            period.open_accident_period = min(period.open_accident_period, began)
        unpaid = row.get("outstanding")
        if unpaid is None:
            if period.claims_allocated and "paid" not in row:
                raise Refused("its portfolio's claims are allocated, so `claims` must give paid, or outstanding.")
            rows = (paid.kind == CLAIM) & (paid.incurred >= began) & (paid.incurred <= ends) & (paid.date <= day)
            unpaid = row["ultimate"] - row.get("paid", float(paid.amount[rows].sum()))
            if unpaid < -period.terms.tolerance:
                period.notes.append(("claims", f"has paid more than the ultimate of the accident period {iso(began)}"))
        dates, shares = _schedule(period, row["pattern"], began, day)
        for kind, amount in ((CLAIM, unpaid), (RISK_ADJUSTMENT, row.get("risk_adjustment"))):
            if amount is not None:
                parts.append(Actuals.of(kind, dates, amount * shares, min(ends, day)))
    return Actuals.joined(parts)._asdict()


def payment_history(period: Period) -> Actuals:
    """The group's actuals as far back as they were read, with its triangle."""
    parts = [period.columns(record) for record in period.of_table("actuals")]
    stored = [Actuals(part["kind"], part["date"], records.incurred_dates(part), part["amount"]) for part in parts]
    return Actuals.joined(stored + ([triangle_payments(period)] if period.of_table("triangles") else []))


def outstanding(period: Period, record: Record) -> float:
    estimate = claims_estimate(period, record, payment_history(period))
    return float(estimate["amount"][estimate["kind"] == CLAIM].sum())
