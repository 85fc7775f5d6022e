"""What an excess of loss recovers of large claims, and what it costs to reinstate its limit.

The layer takes what each claim costs beyond the retention, up to the limit, once the quota shares have had their part.
Over the term it pays no more than the limit and its reinstatements. A recovery falls due as a claim's payments pass the
retention. What is outstanding of a claim is paid by the treaty's pattern, and so the layer's part is the later one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.accident_periods import ACCIDENT_PERIOD_MONTHS, AccidentPeriod
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.errors import Refused
from ledger.domain.estimates import ORIGINS_IN_A_LAYER, Cause
from ledger.domain.kinds import CLAIM, REINSTATEMENT_PREMIUM
from ledger.domain.large_claims import LargeClaim, as_they_stood
from ledger.domain.treaties import TreatyTerms
from ledger.valuation import contingent_flows
from ledger.valuation.actuals import Actuals
from ledger.valuation.estimates import NewEstimate
from ledger.valuation.period import PeriodInputs
from ledger.valuation.reserves import remaining_payments

LARGE_CLAIMS_STEP = "large claims"  # in the analysis of change


class Recoveries(NamedTuple):
    estimates: Sequence[NewEstimate] = ()
    fallen_due: Sequence[Actuals] = ()


def in_layer(cost: np.ndarray, layer: TreatyTerms) -> np.ndarray:
    return np.clip(cost - (layer.retention or 0.0), 0.0, layer.limit)


def recoveries(inputs: PeriodInputs, layer: TreatyTerms) -> Recoveries:
    """The estimate is made again at each close, so that nothing leaves the asset unless it is paid or released."""
    opened = inputs.state.closed if inputs.state.is_recognised else NO_DATE
    estimates = []
    if inputs.is_taking_on:
        opened = inputs.terms.recognition_date
        estimates += _estimates_on(opened, Cause.NEW_BUSINESS, inputs, layer)
    days = sorted({claim.date for claim in inputs.large_claims if opened < claim.date <= inputs.end})
    if days or (not inputs.is_as_expected and opened < inputs.end):
        estimates += _estimates_on(inputs.end, Cause.NON_FINANCIAL, inputs, layer)

    fallen_due = []
    for before, day in zip([opened, *days], days, strict=False):
        fallen_due += _paid_by(day, inputs.large_claims, layer, on=day, sign=1)
        fallen_due += _paid_by(before, inputs.large_claims, layer, on=day, sign=-1)
    if days and inputs.is_as_expected:
        fallen_due += [rows._replace(amount=-rows.amount) for rows in _paid_as_expected(opened, inputs, layer)]
    return Recoveries(estimates, [_netted(rows) for rows in _by_kind(fallen_due)])


def _paid_as_expected(opened: Day, inputs: PeriodInputs, layer: TreatyTerms) -> list[Actuals]:
    """What a forecast has taken as paid beyond the claims' earlier figures. Their new ones take its place.

    It is what those figures left to recover, less what the estimate that was made from them still expects.
    """
    paid = _still_to_recover(opened, inputs, layer)
    if inputs.is_taking_on:
        return [rows.where(rows.date <= inputs.end) for rows in paid]
    paid = [rows._replace(date=np.full_like(rows.date, inputs.end)) for rows in paid]
    for estimate in inputs.estimates_carried():
        for kind, origin in ORIGINS_IN_A_LAYER.items():
            if estimate.carried.origin == origin:
                flows = estimate.flows
                is_expected = estimate.unpaid(inputs.end) & (flows.kind == CLAIM)
                amounts = flows.amount[is_expected] * contingent_flows.SIGNS.get(kind, 1)
                paid.append(Actuals.of(kind, inputs.end, -amounts, flows.incurred[is_expected]))
    return paid


def new_to_the_layer(inputs: PeriodInputs, layer: TreatyTerms) -> dict[str, float]:
    """The treaty's share of each claim that has passed the retention in the period, by its reference."""

    def costs(day: Day) -> dict[tuple[str, str], float]:
        claims = as_they_stood(inputs.large_claims, day)
        amounts = in_layer(np.array([claim.cost * claim.retained for claim in claims]), layer)
        return {(claim.portfolio, claim.reference): cost for claim, cost in zip(claims, amounts.tolist(), strict=True)}

    before = costs(inputs.state.closed)
    found: dict[str, float] = {}
    for (portfolio, reference), cost in costs(inputs.end).items():
        if cost and not before.get((portfolio, reference)):
            found[reference] = found.get(reference, 0.0) + layer.share * cost
    return found


def _paid_in_layer(claims: Sequence[LargeClaim], layer: TreatyTerms) -> np.ndarray:
    return in_layer(np.array([claim.paid * claim.retained for claim in claims]), layer)


def _paid_by(day: Day, claims: Sequence[LargeClaim], layer: TreatyTerms, on: Day, sign: int) -> list[Actuals]:
    standing = as_they_stood(claims, day)
    incurred = np.array([claim.incurred for claim in standing], np.int32)
    rows = _within_the_cover(Actuals.of(CLAIM, on, _paid_in_layer(standing, layer), incurred), layer, used=0.0)
    return [part._replace(amount=sign * part.amount) for part in rows]


def _within_the_cover(in_order: Actuals, layer: TreatyTerms, used: float) -> list[Actuals]:
    """The treaty's share of losses in the layer, as far as cover is left, and the price of reinstating it."""
    running = used + np.concatenate([[0.0], np.cumsum(in_order.amount)])
    reinstatable = layer.limit * layer.reinstatements if layer.reinstatements else 0.0
    recovered = np.diff(np.minimum(running, layer.limit + reinstatable))
    rows = [in_order._replace(amount=layer.share * recovered)]
    if layer.reinstatement_price:
        reinstated = np.diff(np.minimum(running, reinstatable))
        price = layer.reinstatement_price * reinstated / layer.limit
        rows.append(Actuals.of(REINSTATEMENT_PREMIUM, in_order.date, price, in_order.incurred))
    return rows


def _by_kind(parts: Sequence[Actuals]) -> list[Actuals]:
    rows = Actuals.joined(parts)
    return [rows.where(rows.kind == kind) for kind in np.unique(rows.kind).tolist()]


def _netted(rows: Actuals) -> Actuals:
    """One row for each day and date of loss on which anything changed. They are all of one kind."""
    days, day_of_row = np.unique(np.stack([rows.date, rows.incurred]), axis=1, return_inverse=True)
    netted = Actuals.of(rows.kind.item(0), days[0], np.bincount(day_of_row.ravel(), rows.amount), days[1])
    return netted.where(netted.amount != 0)


def _estimates_on(day: Day, cause: Cause, inputs: PeriodInputs, layer: TreatyTerms) -> list[NewEstimate]:
    standing = as_they_stood(inputs.large_claims, day)
    if not standing:
        return []
    position = max(claim.position for claim in standing)
    carried = {estimate.origin for estimate in inputs.state.valuation.estimates}
    estimates = []
    for rows in _still_to_recover(day, inputs, layer):
        origin = ORIGINS_IN_A_LAYER[rows.kind.item(0)]
        if rows.amount.any() or origin in carried or inputs.is_taking_on:
            estimate = NewEstimate.derived(day, cause, LARGE_CLAIMS_STEP, contingent_flows.as_claims(rows), position)
            estimates.append(estimate._replace(origin=origin))
    return estimates


def _still_to_recover(day: Day, inputs: PeriodInputs, layer: TreatyTerms) -> list[Actuals]:
    """By kind, as the claims stood on a day. What is left of the cover goes to the payments that come first."""
    standing = as_they_stood(inputs.large_claims, day)
    to_come = Actuals.joined([_still_to_pay(claim, day, inputs, layer) for claim in standing])
    in_order = to_come.where(np.argsort(to_come.date, kind="stable"))
    return _within_the_cover(in_order, layer, used=float(_paid_in_layer(standing, layer).sum()))


def _still_to_pay(claim: LargeClaim, day: Day, inputs: PeriodInputs, layer: TreatyTerms) -> Actuals:
    began = _accident_period(claim.incurred, inputs, layer).first_day
    payments = remaining_payments(inputs.market.pattern(layer.pattern), began, day)
    paid = claim.paid + claim.outstanding * np.concatenate([[0.0], np.cumsum(payments.shares)])
    return Actuals.of(CLAIM, payments.dates, np.diff(in_layer(paid * claim.retained, layer)), claim.incurred)


def accident_period_open_since(inputs: PeriodInputs) -> Day:
    """As for the claims themselves, changes in an accident period that is still running are current service."""
    if inputs.treaty is None or not inputs.treaty.is_excess_of_loss or not inputs.large_claims or inputs.is_taking_on:
        return FOREVER
    return _accident_period(inputs.start, inputs, inputs.treaty).first_day


def _accident_period(day: Day, inputs: PeriodInputs, layer: TreatyTerms) -> AccidentPeriod:
    months = int(inputs.market.pattern(layer.pattern).months[0])
    if months not in ACCIDENT_PERIOD_MONTHS:
        raise Refused(f"the pattern {layer.pattern!r} must begin at month 1, 3, 6 or 12: its accident period's length.")
    return AccidentPeriod.holding(day, months, inputs.market.settings.year_end)
