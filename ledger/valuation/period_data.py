"""A period's new estimates and its actuals, whichever tables they came in.

Estimates come from `cashflows`, from `claims`, and from a risk adjustment in `allocations`. Actuals come from
`actuals`, `triangles` and `allocations`. A quota share takes its share of both from its underlying groups. From here
on, nothing asks which table an amount came from.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ledger.domain import kinds
from ledger.domain.accident_periods import financial_year
from ledger.domain.accounts import Account
from ledger.domain.dates import FOREVER, Day
from ledger.domain.estimates import Cause
from ledger.domain.notices import GroupWarning
from ledger.domain.records import Columns, TableName, incurred_dates, place_of_step
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.contracts import Written, contracts_of
from ledger.valuation.estimates import ALLOCATION_STEP, NewEstimate
from ledger.valuation.excess_of_loss import accident_period_open_since
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_contracts import written_at_close, written_at_opening
from ledger.valuation.quota_share import Ceded, cede, cover_losses
from ledger.valuation.reserves import are_before_take_on, loaded_actuals, paid_in_triangle
from ledger.valuation.take_on import is_history
from ledger.valuation.treaty_data import TreatyData, read_treaty
from ledger.valuation.treaty_warnings import treaty_warnings


class PeriodData(NamedTuple):
    estimates: Sequence[NewEstimate]  # in the order in which they apply
    actuals: Actuals
    contracts: Written | None  # at the close
    # Where claims are known only by accident period, all of one that is still running counts as current service.
    accident_period_open_since: Day = FOREVER
    warnings: tuple[GroupWarning, ...] = ()
    own_actuals: Actuals = NO_ACTUALS  # from recognition, and without those that a quota share derives
    commission_withheld: Actuals = NO_ACTUALS  # what the premiums that it derives are net of; not among `actuals`
    treaty: TreatyData = TreatyData()

    def current_from(self, inputs: PeriodInputs) -> Day:
        """Claims incurred from this day on are current service (103(b)(i)), and earlier ones are past service."""
        if self.accident_period_open_since == FOREVER:
            return inputs.start
        return min(inputs.first_day_of_service, self.accident_period_open_since)


def read_period(inputs: PeriodInputs) -> PeriodData:
    reserve = inputs.reserve
    warnings = reserve.all_warnings + tuple(
        warning for allocation in inputs.allocations for warning in allocation.warnings
    )
    reviews = [estimate for estimate in reserve.estimates if not estimate.is_rolled_forward]
    projected = projections(inputs, reserved_on={review.date for review in reviews})
    estimates = [*projected, *reserve.estimates, *_allocated_risk_adjustments(inputs)]

    actuals = [paid_in_period(inputs), *allocated_actuals(inputs)]
    if len(reserve.corrections.amount):
        actuals.append(reserve.corrections)
    if inputs.is_as_expected:  # cash that was loaded early would count twice
        actuals = [part.where(~part.are_among(kinds.EXPECTED)) for part in actuals]

    contracts = contracts_of(inputs)
    at_close = None
    if contracts is not None:
        at_close = written_at_close(inputs, contracts)
        if inputs.is_as_expected:
            actuals += _cash_as_written(inputs, contracts, at_close, projected)

    open_since = reserve.open_since
    if contracts is not None and open_since == FOREVER and not estimates and not inputs.state.valuation.estimates:
        # Its first review is still to come, and the accident year is running already.
        open_since = financial_year(inputs.first_day_of_service, inputs.market.settings.year_end).first_day

    own = Actuals.joined(actuals)
    data = PeriodData(estimates, own, at_close, open_since, warnings, own)
    if inputs.terms.is_held:
        data = _of_a_treaty(inputs, data)
    return data._replace(
        estimates=sorted(data.estimates, key=lambda estimate: _place(estimate, inputs)),
        own_actuals=data.own_actuals.where(data.own_actuals.date >= inputs.terms.recognition_date),
    )


def _of_a_treaty(inputs: PeriodInputs, own: PeriodData) -> PeriodData:
    gross = {}
    ceded = {}
    open_since = min(own.accident_period_open_since, accident_period_open_since(inputs))
    for underlying in inputs.underlying:
        if underlying.inputs is not None and underlying.terms.first_day_in_book <= inputs.end:
            if underlying.cession.derive:
                data = read_period(underlying.inputs)
                gross[underlying.terms.group] = Ceded(data.estimates, data.actuals)
                open_since = min(open_since, data.accident_period_open_since)
            else:
                ceded[underlying.terms.group] = cover_losses(inputs, underlying)
    ceded |= cede(inputs, gross)
    treaty = read_treaty(inputs, own.estimates, own.actuals, ceded)
    of_groups = [warning for group in ceded.values() for warning in group.warnings]
    return own._replace(
        estimates=[*own.estimates, *treaty.estimates],
        actuals=treaty.actuals,
        accident_period_open_since=open_since,
        warnings=(*own.warnings, *of_groups, *treaty_warnings(inputs)),
        own_actuals=treaty.own_actuals,
        commission_withheld=treaty.commission_withheld,
        treaty=treaty.data,
    )


def _place(estimate: NewEstimate, inputs: PeriodInputs) -> tuple[Day, bool, bool]:
    """Within a day the order of the file stands, but a group must begin before it changes, and a top-side is last."""
    begins_the_group = estimate.cause is Cause.NEW_BUSINESS and estimate.date == inputs.terms.recognition_date
    return estimate.date, not begins_the_group, estimate.is_top_side


def projections(inputs: PeriodInputs, reserved_on: Collection[Day]) -> list[NewEstimate]:
    """The period's estimates in `cashflows`."""
    estimates = []
    for record in sorted(inputs.dated_in_period(TableName.CASHFLOWS), key=place_of_step):
        _, cause, label = record.key
        estimate = NewEstimate(record.first_day, Cause(cause), label, record.digest, record.position)
        if estimate.date in reserved_on:
            estimate = estimate._replace(is_top_side=_is_top_side(estimate, inputs.columns(record)))
        estimates.append(estimate)
    return estimates


def _is_top_side(estimate: NewEstimate, rows: Columns) -> bool:
    """A named step with nothing but incurred claims, on the day of a reserve, is what the reserve left out."""
    is_incurred = incurred_dates(rows) <= estimate.date
    is_named_change = bool(estimate.label) and estimate.cause is Cause.NON_FINANCIAL
    return is_named_change and bool((is_incurred & (rows["date"] > estimate.date)).all())


def paid_in_period(inputs: PeriodInputs) -> Actuals:
    """The rows of `actuals` and the payments of `triangles`."""
    parts = loaded_actuals(inputs)
    if inputs.is_taking_on and parts:
        loaded = Actuals.joined(parts)
        parts = [loaded.where(~is_history(loaded, inputs))]
    if (triangle := paid_in_triangle(inputs)) is not None:
        parts.append(triangle.where(~are_before_take_on(triangle, inputs)))
    history = Actuals.joined(parts)
    return history.where((history.date > inputs.state.closed) & (history.date <= inputs.end))


def allocated_actuals(inputs: PeriodInputs) -> list[Actuals]:
    unit = 10**inputs.terms.decimals
    return [
        Actuals.of(source.kind, source.date, workings.amount / unit, source.incurred_on)
        for source, workings, _, _ in inputs.allocations
        if source.kind != kinds.RISK_ADJUSTMENT
    ]


def _allocated_risk_adjustments(inputs: PeriodInputs) -> list[NewEstimate]:
    """The rows that one input values on one day make up one estimate."""
    unit = 10**inputs.terms.decimals
    rows: dict[tuple[Day, int], list[Actuals]] = defaultdict(list)
    for source, workings, position, _ in inputs.allocations:
        if source.kind == kinds.RISK_ADJUSTMENT:
            row = Actuals.of(source.kind, source.released, workings.amount / unit, source.incurred_on)
            rows[source.date, position].append(row)
    return [
        NewEstimate.derived(day, Cause.NON_FINANCIAL, ALLOCATION_STEP, Actuals.joined(parts), position)
        for (day, position), parts in rows.items()
    ]


def _cash_as_written(
    inputs: PeriodInputs, contracts: Columns, at_close: Written, projected: Sequence[NewEstimate]
) -> list[Actuals]:
    """Where a period is taken as expected, its new contracts' premium and commission are settled at the close."""
    terms = inputs.terms
    if inputs.end < terms.recognition_date:
        return []
    before = written_at_opening(inputs, contracts)
    asset = -inputs.state.balances.get(Account.ACQUISITION_ASSET, 0) * terms.sign
    totals = inputs.state.acquisition
    expensed_in_advance = (
        totals.impaired if inputs.state.is_recognised else totals.impaired + totals.written_off
    )  # 28E, 59(a)
    prepaid = (asset + expensed_in_advance) / 10**terms.decimals
    commission = at_close.commission - before.commission
    due = {
        kinds.PREMIUM: at_close.premium - before.premium,
        kinds.ACQUISITION: commission - min(prepaid, max(commission, 0.0)),
    }
    if inputs.is_forecast:  # which also settles what the earlier contracts had left open
        unit = 10**terms.decimals
        premium = inputs.state.premium
        refunds_owed = max(before.given_back - premium.refunded / unit, 0.0)
        due[kinds.PREMIUM] += max(premium.outstanding / unit, -refunds_owed)  # other cash may be for contracts to come
        due[kinds.ACQUISITION] += max(totals.outstanding / unit, 0.0)
    estimates = [*inputs.estimates_carried(), *map(inputs.put_in_force, projected)]
    scheduled = {kind for estimate in estimates for kind in estimate.flows.kinds_named(inputs.end)}
    return [Actuals.of(kind, inputs.end, amount) for kind, amount in due.items() if kind not in scheduled]
