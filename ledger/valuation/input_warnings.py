"""What a close says of estimates that were loaded, and do not reach the figures as their author may expect."""

from collections.abc import Iterator

import numpy as np

from ledger.domain.dates import MONTHS, add_months, iso
from ledger.domain.estimates import Cause
from ledger.domain.kinds import CLAIM, INCURRABLE, KINDS, by_kind
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.terms import Model
from ledger.valuation.actuals import Actuals, by_accident_year
from ledger.valuation.analysis_of_change import Analysis, Applied, replaces
from ledger.valuation.cash_flows import CashFlows
from ledger.valuation.estimates import ALLOCATION_STEP, RESERVE_STEP, NewEstimate
from ledger.valuation.period import PeriodInputs

_TABLE_OF_STEP = {RESERVE_STEP: "claims", ALLOCATION_STEP: "allocations"}


def estimate_warnings(inputs: PeriodInputs, analysis: Analysis, actuals: Actuals) -> Iterator[GroupWarning]:
    """Of what a quota share derives, its underlying groups have warned."""
    loaded = [applied for applied in analysis.applied if not applied.estimate.is_rolled_forward]
    own = [applied for applied in loaded if not applied.estimate.origin and applied.estimate.position]
    revisions = [applied for applied in own if applied.estimate.cause is not Cause.NEW_BUSINESS]
    for index, applied in enumerate(revisions):
        yield from _superseded(inputs, applied, revisions[index + 1 :])
        yield from _rows_before_the_close(inputs, applied)
        if applied.estimate.is_top_side:
            yield _top_side(inputs, applied)
    if inputs.terms.model is Model.PAA:  # the other models post new business, and then the step that replaces it
        yield from _new_business_superseded_at_once(inputs, own)
    yield from _reserve_replaced_by_a_part(inputs, analysis, revisions)
    reserves = [applied for applied in own if _table_of(applied.estimate) == _TABLE_OF_STEP[RESERVE_STEP]]
    if reserves and not inputs.state.reserve.periods:  # otherwise the roll-forward knows them better
        yield from _absent_accident_years(inputs, reserves[0], actuals)
    if not inputs.terms.discount_claims and (long := max(map(_claims_paid_after_a_year, own), default=0.0)):
        yield GroupWarning(
            WarningCode.LONG_CLAIMS_UNDISCOUNTED,
            f"has claims of {inputs.terms.show(long)} that are paid more than a year after they are incurred, and "
            "59(b) lets only others stay undiscounted. Set discount_claims to yes",
            long,
        )


def _superseded(inputs: PeriodInputs, earlier: Applied, later: list[Applied]) -> Iterator[GroupWarning]:
    """Rows that another of the period's estimates replaces before they have done anything."""
    left = earlier.in_force
    flows = left.flows
    for estimate, in_force in later:
        if not replaces(estimate, left):
            continue
        before = left.applies
        left = left.replaced_in(in_force.flows.kinds_named(estimate.date), estimate.date)
        replaced = before & ~left.applies & (flows.amount != 0) & (flows.date > inputs.end)
        if _is_step_of_one_analysis(inputs, earlier.estimate, estimate):
            replaced &= flows.incurred <= inputs.end  # its effect on remaining coverage is posted as a step
        if estimate.cause is not earlier.estimate.cause:  # each cause is posted, but not for the PAA's remaining cover
            replaced &= (flows.incurred > inputs.end) & (inputs.terms.model is Model.PAA)
        if replaced.any():
            kinds = ", ".join(KINDS[kind] for kind in np.unique(flows.kind[replaced]).tolist())
            text = f"{_name(earlier.estimate)} is superseded by {_name(estimate)}: {kinds}"
            amount = _size(flows, replaced)
            yield GroupWarning(WarningCode.INPUT_SUPERSEDED, f"{text}, of {inputs.terms.show(amount)}", amount)


def _new_business_superseded_at_once(inputs: PeriodInputs, own: list[Applied]) -> Iterator[GroupWarning]:
    for index, applied in enumerate(own):
        if applied.estimate.cause is Cause.NEW_BUSINESS:
            of_its_day = [later for later in own[index + 1 :] if later.estimate.date == applied.estimate.date]
            steps = [later for later in of_its_day if later.estimate.cause is not Cause.NEW_BUSINESS]
            yield from _superseded(inputs, applied, steps)


def _is_step_of_one_analysis(inputs: PeriodInputs, earlier: NewEstimate, later: NewEstimate) -> bool:
    is_one_run = earlier.date == later.date and _table_of(earlier) == _table_of(later)
    return is_one_run and inputs.terms.model is not Model.PAA


def _rows_before_the_close(inputs: PeriodInputs, applied: Applied) -> Iterator[GroupWarning]:
    """The period runs as it was expected when it opened (B124), whatever an estimate within it says."""
    estimate, in_force = applied
    flows = in_force.flows
    if estimate.date == inputs.end:
        return
    rows = (flows.date > estimate.date) & (flows.date <= inputs.end)
    if inputs.terms.model is Model.PAA:  # its premiums and costs fall due, and a reserve's pattern is only a guess
        rows &= by_kind(*INCURRABLE)[flows.kind] & (not estimate.derived_blob)
    if flows.amount[rows].any():
        amount = _size(flows, rows)
        text = (
            f"the rows of {_name(estimate)} that fall before the close are superseded by the period's actuals. "
            f"They come to {inputs.terms.show(amount)}. Close at {iso(estimate.date)} if they should count as expected"
        )
        yield GroupWarning(WarningCode.INPUT_SUPERSEDED, text, amount)


def _top_side(inputs: PeriodInputs, applied: Applied) -> GroupWarning:
    amount = float(applied.in_force.flows.amount.sum())
    text = (
        f"{_name(applied.estimate)} is added to the `claims` of that date, with {inputs.terms.show(amount)}, until "
        "the next `claims` replace both"
    )
    return GroupWarning(WarningCode.TOP_SIDE, text, amount)


def _reserve_replaced_by_a_part(
    inputs: PeriodInputs, analysis: Analysis, revisions: list[Applied]
) -> Iterator[GroupWarning]:
    """A named step that leaves less than half of the incurred claims was probably meant to be added to them."""
    steps = {(step.date, step.label, step.cause): step for step in analysis.steps}
    for estimate, in_force in revisions:
        rows = in_force.unpaid(inputs.end)
        if estimate.derived_blob or estimate.is_top_side or not estimate.label or not rows.all():
            continue
        left = in_force.flows.value(rows).item(CLAIM)
        released = -steps[estimate.date, estimate.label, estimate.cause].incurred.item(CLAIM)
        if released > left > 0:
            text = (
                f"{_name(estimate)} replaces all its incurred claims, and releases {inputs.terms.show(released)} of "
                "them. To add a late loss to a reserve, give the step the reserve's date"
            )
            yield GroupWarning(WarningCode.TOP_SIDE, text, released)


def _absent_accident_years(inputs: PeriodInputs, reserve: Applied, actuals: Actuals) -> Iterator[GroupWarning]:
    """A valuation of `claims` is complete, so a year that it leaves out is released."""
    flows = reserve.in_force.flows
    year_end = inputs.market.settings.year_end
    valued = by_accident_year(flows.incurred, np.ones(len(flows.incurred)), year_end)
    claims = actuals.where(actuals.kind == CLAIM)
    paid = by_accident_year(claims.incurred, claims.amount, year_end)
    for year, opening in sorted(inputs.state.claims_outstanding.items()):
        released = opening / 10**inputs.terms.decimals - paid.get(year, 0.0)
        if year not in valued and released > inputs.terms.tolerance:
            text = (
                f"{_name(reserve.estimate)} has no row for the accident year {year}, so {released:,.2f} that was "
                "outstanding is released. Give it a row, of nil if it is settled"
            )
            yield GroupWarning(WarningCode.ACCIDENT_YEAR_ABSENT, text)


def _claims_paid_after_a_year(applied: Applied) -> float:
    flows = applied.in_force.flows
    rows = flows.rows_by_kind[CLAIM]
    is_late = flows.date[rows] > add_months(flows.incurred[rows], MONTHS["year"])
    return float(np.abs(flows.amount[rows][is_late]).sum())


def _size(flows: CashFlows, rows: np.ndarray) -> float:
    """Of the chosen rows, undiscounted. Inflows and outflows do not offset each other."""
    return float(np.abs(flows.amount[rows]).sum())


def _table_of(estimate: NewEstimate) -> str:
    return _TABLE_OF_STEP[estimate.label] if estimate.derived_blob else "cashflows"


def _name(estimate: NewEstimate) -> str:
    if estimate.label and not estimate.derived_blob:
        return f"the step {estimate.label!r} of {iso(estimate.date)}"
    return f"the estimate in `{_table_of(estimate)}` of {iso(estimate.date)}"
