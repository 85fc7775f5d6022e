"""The part of a group's claims that falls in a treaty's term: of what it pays, and of what it estimates.

A claim with its own date of loss is covered as `Exposure` says of that day. A reserve is known only by accident period,
and `covered_reserves` finds the part of that.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import NO_DATE, Day, add_months, month_start, months_of
from ledger.domain.estimates import Cause
from ledger.domain.kinds import CLAIM, INCURRABLE, RISK_ADJUSTMENT, by_kind
from ledger.domain.records import TableName
from ledger.domain.treaty_state import ClaimsPaid
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.attaching_payments import named_payments
from ledger.valuation.estimates import NewEstimate
from ledger.valuation.exposure import Exposure
from ledger.valuation.period import PeriodInputs
from ledger.valuation.reserves import loaded_actuals, paid_in_triangle
from ledger.valuation.take_on import eve_of

PaidByMonth = Mapping[Day, ClaimsPaid]


class Payments(NamedTuple):
    """A group's claims, expenses and investment components, and how much of each row is covered."""

    in_all: Actuals
    covered: np.ndarray

    def added_to(self, earlier: PaidByMonth, through: Day) -> dict[Day, ClaimsPaid]:
        rows = (self.in_all.kind == CLAIM) & (self.in_all.date <= through)
        months, month_of_row = np.unique(months_of(self.in_all.incurred[rows]), return_inverse=True)
        in_all = np.bincount(month_of_row, self.in_all.amount[rows]).tolist()
        covered = np.bincount(month_of_row, self.covered[rows]).tolist()
        paid = dict(earlier)
        for month, further, further_covered in zip(month_start(months).tolist(), in_all, covered, strict=True):
            so_far = paid.get(month, ClaimsPaid())
            paid[month] = ClaimsPaid(so_far.in_all + further, so_far.covered + further_covered)
        return paid


def payments_in_period(group: PeriodInputs, cash: Actuals, exposure: Exposure) -> Payments:
    payments = _by_date_of_loss(group, cash, exposure)
    if group.is_as_expected:
        return payments
    return _by_contract(payments, group, exposure, after=_end_of_history(group), through=group.end)


def _end_of_history(group: PeriodInputs) -> Day:
    return eve_of(group.terms) if group.is_taking_on else group.state.closed


def _by_contract(payments: Payments, group: PeriodInputs, exposure: Exposure, after: Day, through: Day) -> Payments:
    """Where only some of a group's contracts attach, a payment that names its contract need not be estimated."""
    if not exposure.attaches_in_part:
        return payments
    named, attach = named_payments(group, exposure.term, after, through)
    difference = named.amount * (attach - exposure.parts_of_days(named.incurred))
    in_all = Actuals.joined([payments.in_all, named._replace(amount=np.zeros(len(difference)))])
    return Payments(in_all, np.concatenate([payments.covered, difference]))


def _by_date_of_loss(group: PeriodInputs, cash: Actuals, exposure: Exposure) -> Payments:
    """The cell of a triangle is known only by its accident period, and is covered as that period's premium."""
    paid = cash.where(cash.are_among(INCURRABLE))
    parts = exposure.parts_of_days(paid.incurred)
    for period, days in _cells_of_triangles(group).items():
        of_period = (paid.kind == CLAIM) & (paid.incurred == period.first_day)
        for day in np.intersect1d(paid.date[of_period], days).tolist():
            parts[of_period & (paid.date == day)] = exposure.part_of_period(period.first_day, min(period.last_day, day))
    return Payments(paid, paid.amount * parts)


def paid_before_the_treaty(group: PeriodInputs, exposure: Exposure) -> dict[Day, ClaimsPaid]:
    """In the periods that were closed before it began, or for a treaty that is taken on in the group's history."""
    if group.state.reserve.is_kept:  # which also knows the claims that were allocated to the group
        return {int(month_start(month)): ClaimsPaid(in_all=paid) for month, paid in group.state.reserve.paid.items()}
    last_day = _end_of_history(group)
    history = Actuals.joined([*loaded_actuals(group), paid_in_triangle(group) or NO_ACTUALS])
    payments = _by_date_of_loss(group, history.where(history.date <= last_day), exposure)
    return _by_contract(payments, group, exposure, NO_DATE, last_day).added_to({}, last_day)


def _cells_of_triangles(group: PeriodInputs) -> dict[AccidentPeriod, list[Day]]:
    """The days of payment in each accident period that is longer than a day."""
    days: dict[AccidentPeriod, list[Day]] = {}
    for record in group.known(TableName.TRIANGLES):
        for cell in records.rows(group.columns(record)):
            if months := int(cell.get("accident_months", 0)):
                first_day = int(cell["accident_period"])
                period = AccidentPeriod(first_day, int(add_months(first_day, months)) - 1)
                days.setdefault(period, []).append(int(cell["date"]))
    return days


class CoveredEstimate(NamedTuple):
    estimate: NewEstimate
    has_amounts: bool  # one of nothing but nils matters only where it replaces another


def covered_estimate(
    estimate: NewEstimate, group: PeriodInputs, exposure: Exposure, parts_of_reserve: Mapping[AccidentPeriod, float]
) -> CoveredEstimate | None:
    """None if it has no claims or the like: premiums follow the group's totals."""
    columns = records.decode(estimate.derived_blob or group.blobs[estimate.digest])
    rows = Actuals(columns["kind"], columns["date"], records.incurred_dates(columns), columns["amount"])
    rows = rows.where(rows.are_among(INCURRABLE))
    if not len(rows.kind):
        return None
    parts = exposure.parts_of_days(rows.incurred)
    earliest = min(exposure.term.first_day, estimate.date)  # nothing that is covered was incurred before the term
    for period in estimate.accident_periods:
        parts[period.holds(rows.incurred)] = parts_of_reserve[period]
    covered = rows._replace(
        amount=rows.amount * parts, incurred=np.where(parts, np.maximum(rows.incurred, earliest), rows.incurred)
    )
    blob = NewEstimate.derived(estimate.date, estimate.cause, estimate.label, covered, estimate.position)
    estimate = estimate._replace(digest=blob.digest, derived_blob=blob.derived_blob)
    return CoveredEstimate(estimate, has_amounts=bool(covered.amount.any()))


def estimates_brought_in(group: PeriodInputs) -> Sequence[NewEstimate]:
    """What a group already expected of its remaining coverage when a treaty began to cover it."""
    closed = group.state.closed
    found = []
    for estimate in group.estimates_carried():
        flows = estimate.flows
        rows = Actuals(flows.kind, flows.date, flows.incurred, flows.amount)
        rows = rows.where(estimate.remaining(closed) & by_kind(*INCURRABLE)[flows.kind])
        if group.terms.has_formula_for_risk:
            rows = rows.where(rows.kind != RISK_ADJUSTMENT)
        if len(rows.kind):
            found.append(NewEstimate.derived(closed, Cause.NEW_BUSINESS, "", rows, estimate.carried.position))
    return found
