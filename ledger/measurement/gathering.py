"""A period's estimates and actuals, whichever tables they came in."""

from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.measurement import reserving
from ledger.measurement.contracts import Written, contracts_of, written
from ledger.measurement.flows import Estimate
from ledger.measurement.period import Actuals, Period


class Gathered(NamedTuple):
    estimates: list[Estimate]  # in the order in which they apply
    actuals: Actuals
    contracts: Written | None


def gather(period: Period) -> Gathered:
    stored = sorted(period.dated("cashflows"), key=lambda record: (record.first_day, record.order))
    estimates = [Estimate(r.first_day, r.key[1], r.key[2], r.digest, r.position) for r in stored]
    history = reserving.payment_history(period)
    for record in period.dated("claims"):
        cause = "new_business" if record.first_day == period.terms.recognition_date else "non_financial"
        digest = period.derive(reserving.claims_estimate(period, record, history))
        estimates.append(Estimate(record.first_day, cause, "claims", digest, record.position))
    parts = [history.where((history.date > period.state.closed) & (history.date <= period.end))]
    if period.taking_on:
        # A triangle reaches back before the take-on; those payments are history.
        before = (parts[0].kind == kinds.CLAIM) & (parts[0].date <= period.start) & (parts[0].incurred < period.start)
        parts = [parts[0].where(~before | (not period.of_table("triangles")))]
    _add_allocations(period, estimates, parts)
    if period.as_expected:
        parts = [part.where(part.kind > kinds.COVERAGE_UNITS) for part in parts]  # cash loaded early would count twice
    contracts = contracts_of(period)
    now = None if contracts is None else written(period, contracts, period.end)
    if now and contracts is not None and period.as_expected:
        before_now = written(period, contracts, period.start - 1) if period.state.recognised else None
        parts.append(Actuals.of(kinds.PREMIUM, period.end, now.premium - (before_now.premium if before_now else 0)))
        commission = now.commission - (before_now.commission if before_now else 0)
        parts.append(Actuals.of(kinds.ACQUISITION, period.end, commission))
    _add_ceded(period, estimates, parts)
    estimates.sort(key=lambda estimate: (estimate.date, estimate.cause != "new_business"))
    return Gathered(estimates, Actuals.joined(parts), now)


def _add_allocations(period: Period, estimates: list[Estimate], actuals: list[Actuals]) -> None:
    risk: dict[tuple[Day, int], list[Actuals]] = {}
    for allocation in period.allocations:
        row, amount = allocation.row, allocation.amount / 10**period.terms.decimals
        incurred = row.get("incurred", row["date"])
        if row["kind"] == kinds.RISK_ADJUSTMENT:
            rows = risk.setdefault((row["date"], allocation.position), [])
            rows.append(Actuals.of(kinds.RISK_ADJUSTMENT, row["released"], amount, incurred))
        else:
            actuals.append(Actuals.of(row["kind"], row["date"], amount, incurred))
    for (day, position), rows in risk.items():
        digest = period.derive(Actuals.joined(rows)._asdict())
        estimates.append(Estimate(day, "non_financial", "allocation", digest, position))


def _add_ceded(period: Period, estimates: list[Estimate], actuals: list[Actuals]) -> None:
    """A quota share's flows are its share of the underlying groups'."""
    derived = [link for link in period.links if link.period]
    if derived and not period.as_expected and any(part.has(kinds.PREMIUM) for part in actuals):
        raise Refused("it derives its premiums from its underlying groups and has its own too. Withdraw one of them.")
    for link in derived:
        if link.period is None or link.terms.first_day_in_book > period.end:
            continue
        underlying = gather(link.period)
        period.blobs |= link.period.blobs
        period.derived |= link.period.derived
        period.open_accident_period = min(period.open_accident_period, link.period.open_accident_period)
        estimates += [estimate._replace(origin=link.terms.group) for estimate in underlying.estimates]
        ceded = underlying.actuals.where(underlying.actuals.kind <= kinds.COVERAGE_UNITS)
        ceded = ceded.where(ceded.date >= link.terms.recognition_date)
        actuals.append(ceded._replace(amount=ceded.amount * np.array(link.scale())[ceded.kind]))
