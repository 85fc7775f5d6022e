"""A period's new estimates and its actuals, whichever tables they came in.

Estimates come from `cashflows`, from `claims`, and from a risk adjustment in `allocations`. Actuals come from
`actuals`, `triangles` and `allocations`. A quota share takes its share of both from its underlying groups. From here
on, nothing asks which table an amount came from.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import FOREVER, Day
from ledger.domain.errors import Refused
from ledger.domain.estimates import Cause
from ledger.domain.notices import GroupWarning
from ledger.domain.records import Columns, TableName
from ledger.valuation.actuals import Actuals
from ledger.valuation.contracts import NOTHING_WRITTEN, Written, contracts_of, written
from ledger.valuation.estimates import NewEstimate
from ledger.valuation.period import PeriodInputs, Underlying
from ledger.valuation.reserves import payment_history, read_reserve

# What the analysis of change calls the steps that do not come from `cashflows`.
RESERVE_STEP = "claims"
ALLOCATION_STEP = "allocation"


class PeriodData(NamedTuple):
    estimates: Sequence[NewEstimate]  # in the order in which they apply
    actuals: Actuals
    contracts: Written | None  # at the close
    # Where claims are known only by accident period, all of one that is still running counts as current service.
    accident_period_open_since: Day = FOREVER
    warnings: tuple[GroupWarning, ...] = ()

    def current_from(self, inputs: PeriodInputs) -> Day:
        """Claims incurred from this day on are current service (103(b)(i)), and earlier ones are past service."""
        return min(inputs.start, self.accident_period_open_since)


def read_period(inputs: PeriodInputs) -> PeriodData:
    history = payment_history(inputs)
    estimates = _projections(inputs)
    open_since = FOREVER
    warnings: tuple[GroupWarning, ...] = ()
    for record in inputs.dated_in_period(TableName.CLAIMS):
        reserve = read_reserve(inputs, record, history)
        is_first = record.first_day == inputs.terms.recognition_date
        cause = Cause.NEW_BUSINESS if is_first else Cause.NON_FINANCIAL
        estimates.append(NewEstimate.derived(record.first_day, cause, RESERVE_STEP, reserve.rows, record.position))
        open_since = min(open_since, reserve.open_since)
        warnings += reserve.warnings
    estimates += _allocated_risk_adjustments(inputs)

    actuals = [_paid_in_period(inputs, history), *_allocated_actuals(inputs)]
    if inputs.is_as_expected:  # cash that was loaded early would count twice
        actuals = [part.where(~part.are_among(kinds.EXPECTED)) for part in actuals]

    contracts = contracts_of(inputs)
    at_close = None
    if contracts is not None:
        at_close = written(contracts, inputs.end, inputs.terms, inputs.market)
        if inputs.is_as_expected:
            actuals += _cash_as_written(inputs, contracts, at_close)

    for ceded in _ceded(inputs, actuals):
        estimates += ceded.estimates
        actuals.append(ceded.actuals)
        open_since = min(open_since, ceded.accident_period_open_since)

    estimates.sort(key=lambda estimate: (estimate.date, estimate.cause is not Cause.NEW_BUSINESS))
    return PeriodData(estimates, Actuals.joined(actuals), at_close, open_since, warnings)


def _projections(inputs: PeriodInputs) -> list[NewEstimate]:
    estimates = []
    for record in sorted(inputs.dated_in_period(TableName.CASHFLOWS), key=lambda step: (step.first_day, step.order)):
        _, cause, label = record.key
        estimates.append(NewEstimate(record.first_day, Cause(cause), label, record.digest, record.position))
    return estimates


def _paid_in_period(inputs: PeriodInputs, history: Actuals) -> Actuals:
    in_period = (history.date > inputs.state.closed) & (history.date <= inputs.end)
    if inputs.is_taking_on and inputs.known(TableName.TRIANGLES):
        # A triangle reaches back before the take-on, and those payments are history.
        is_history = (history.kind == kinds.CLAIM) & (history.date <= inputs.start) & (history.incurred < inputs.start)
        in_period &= ~is_history
    return history.where(in_period)


def _allocated_actuals(inputs: PeriodInputs) -> list[Actuals]:
    unit = 10**inputs.terms.decimals
    return [
        Actuals.of(source.kind, source.date, workings.amount / unit, source.incurred_on)
        for source, workings, _ in inputs.allocations
        if source.kind != kinds.RISK_ADJUSTMENT
    ]


def _allocated_risk_adjustments(inputs: PeriodInputs) -> list[NewEstimate]:
    """The rows that one input values on one day make up one estimate."""
    unit = 10**inputs.terms.decimals
    rows: dict[tuple[Day, int], list[Actuals]] = defaultdict(list)
    for source, workings, position in inputs.allocations:
        if source.kind == kinds.RISK_ADJUSTMENT:
            row = Actuals.of(source.kind, source.released, workings.amount / unit, source.incurred_on)
            rows[source.date, position].append(row)
    return [
        NewEstimate.derived(day, Cause.NON_FINANCIAL, ALLOCATION_STEP, Actuals.joined(parts), position)
        for (day, position), parts in rows.items()
    ]


def _cash_as_written(inputs: PeriodInputs, contracts: Columns, at_close: Written) -> list[Actuals]:
    """Where a period is taken as expected, its new contracts' premium and commission are settled at the close."""
    before = NOTHING_WRITTEN
    if inputs.state.is_recognised:
        before = written(contracts, inputs.state.closed, inputs.terms, inputs.market)
    return [
        Actuals.of(kinds.PREMIUM, inputs.end, at_close.premium - before.premium),
        Actuals.of(kinds.ACQUISITION, inputs.end, at_close.commission - before.commission),
    ]


def _ceded(inputs: PeriodInputs, own_actuals: Sequence[Actuals]) -> list[PeriodData]:
    """A quota share's part of each underlying group from which it derives its cash flows."""
    sources = [(underlying, underlying.inputs) for underlying in inputs.underlying if underlying.inputs is not None]
    if sources and not inputs.is_as_expected and any(part.has(kinds.PREMIUM) for part in own_actuals):
        raise Refused("it derives its premiums from its underlying groups and has its own too. Withdraw one of them.")
    return [
        _share_of(underlying, read_period(its_inputs))
        for underlying, its_inputs in sources
        if underlying.terms.first_day_in_book <= inputs.end
    ]


def _share_of(underlying: Underlying, data: PeriodData) -> PeriodData:
    """An estimate keeps the underlying group's rows, and is scaled whenever it is read."""
    estimates = [estimate._replace(origin=underlying.terms.group) for estimate in data.estimates]
    is_cedable = data.actuals.are_among(kinds.EXPECTED)
    cash = data.actuals.where(is_cedable & (data.actuals.date >= underlying.terms.recognition_date))
    ceded = cash._replace(amount=cash.amount * np.array(underlying.shares_by_kind())[cash.kind])
    return PeriodData(estimates, ceded, None, data.accident_period_open_since)
