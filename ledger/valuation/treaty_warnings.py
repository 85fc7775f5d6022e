"""Where a treaty's recoveries rest on more than the gross reserves can tell it. Each is said once, when it arises."""

from collections.abc import Iterable, Iterator

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import listed
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.state import GroupState
from ledger.domain.treaties import Basis, TreatyTerms
from ledger.valuation.excess_of_loss import new_to_the_layer
from ledger.valuation.period import PeriodInputs


def treaty_warnings(inputs: PeriodInputs) -> tuple[GroupWarning, ...]:
    treaty = inputs.treaty
    if treaty is None or inputs.is_as_expected:
        return ()
    if treaty.is_excess_of_loss:
        return tuple(_recovered_ahead_of_a_review(inputs, treaty))
    if treaty.basis is Basis.LOSSES_OCCURRING and treaty.derive:
        begins = _reserve_divided(inputs, treaty.start_date, f"begins on {iso(treaty.start_date)}")
        ends = _reserve_divided(inputs, treaty.end_date + 1, f"ends on {iso(treaty.end_date)}")
        return (*begins, *ends)
    return ()


def _recovered_ahead_of_a_review(inputs: PeriodInputs, layer: TreatyTerms) -> Iterator[GroupWarning]:
    """Between reviews the gross claims only accrue, so the recovery would be income with no loss against it."""
    reserves = [group.closing.reserve for group in inputs.underlying]
    reserves = [reserve for reserve in reserves if reserve.periods or reserve.reviewed != NO_DATE]
    if not reserves or inputs.is_taking_on or any(reserve.reviewed >= inputs.start for reserve in reserves):
        return
    recoverable = new_to_the_layer(inputs, layer)
    amount = sum(recoverable.values())
    if amount > inputs.terms.tolerance:
        text = (
            f"recovers {inputs.terms.show(amount)} on {listed(recoverable)} of `large_claims`, but the gross reserves "
            "have not been reviewed in the period. If they do not allow for that loss, the profit is too high: load "
            "`claims` that do"
        )
        yield GroupWarning(WarningCode.RECOVERED_BEFORE_REVIEW, text, amount)


def _reserve_divided(inputs: PeriodInputs, first_day_after: Day, edge: str) -> Iterator[GroupWarning]:
    """`first_day_after` follows an edge of the term. On losses occurring, a reserve across it is only apportioned."""
    groups = [group for group in inputs.underlying if group.inputs is not None]
    closing = _outstanding_across((group.closing for group in groups), first_day_after)
    opening = _outstanding_across((group.inputs.state for group in groups if group.inputs), first_day_after)
    was_said = bool(opening) and first_day_after <= inputs.state.closed
    if was_said or first_day_after > inputs.end:
        return
    for period, outstanding in closing.items():
        text = (
            f"{edge}, within the accident period from {iso(period.first_day)} to {iso(period.last_day)}, of which "
            f"{inputs.terms.show(outstanding)} is outstanding. It takes a part of that period's claims by premium. "
            "List its large losses in `large_claims`, or for an exact figure give `claims` by quarter or by month"
        )
        yield GroupWarning(WarningCode.RESERVE_DIVIDED, text, outstanding)


def _outstanding_across(states: Iterable[GroupState], first_day_after: Day) -> dict[AccidentPeriod, float]:
    found: dict[AccidentPeriod, float] = {}
    for state in states:
        for claims in state.reserve.periods:
            if claims.outstanding and claims.period.first_day < first_day_after <= claims.period.last_day:
                found[claims.period] = found.get(claims.period, 0.0) + claims.outstanding
    return found
