"""The full retrospective approach to transition (C3-C4).

The group is measured as if IFRS 17 had always applied: every year is closed from its inception, and none is posted.
What those closes leave on the day before transition is then taken on against equity. A treaty is replayed with the
groups that it covers, so that it recovers their losses as they arose (66A).
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ledger.accounting import mirror
from ledger.accounting.entries import entries_for
from ledger.domain.accounts import Account
from ledger.domain.dates import iso, period_ends
from ledger.domain.events.accounting import Recognised
from ledger.domain.events.workings.recognition import ReplayedHistoryWorkings
from ledger.domain.measurement import Measurement
from ledger.domain.money import MinorUnits
from ledger.domain.movements import TAKE_ON, TAKE_ON_OCI
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.policies import RiskMitigation
from ledger.domain.state import NEW_GROUP, GroupState
from ledger.domain.terms import NO_TRANSITION, Approach, Terms
from ledger.valuation.period import PeriodInputs, Underlying

# A gap in the history would pass for experience, so these are reported. Other warnings on years long past are noise.
MISSING_HISTORY = (WarningCode.NO_ACTUALS, WarningCode.NO_UNDERLYING_RETURN, WarningCode.NO_INVESTMENT_INCOME)

Measure = Callable[[PeriodInputs], Measurement]


class History(NamedTuple):
    opening: PeriodInputs  # of the first period in the book, with the state on the day before transition
    take_on: Recognised  # with the signs that the book posts
    warnings: tuple[GroupWarning, ...]
    derived_blobs: dict[str, bytes]


def needs_replay(inputs: PeriodInputs) -> bool:
    return inputs.terms.approach is Approach.FULL_RETROSPECTIVE and not inputs.state.is_recognised


def are_replayed_together(treaty: Terms, underlying: Terms) -> bool:
    """History is not translated, so they must also be in one currency."""
    return (
        treaty.approach is underlying.approach is Approach.FULL_RETROSPECTIVE
        and treaty.first_day_in_book == underlying.first_day_in_book
        and treaty.currency == underlying.currency
    )


def replay(inputs: PeriodInputs, measure: Measure) -> History:
    state = NEW_GROUP
    csm_by_close = {}
    warnings = []
    derived_blobs: dict[str, bytes] = {}
    for year in _years_before_transition(inputs, measure):
        state = year.state
        derived_blobs |= year.derived_blobs
        csm_by_close[f"csm {iso(year.close)}"] = state.balances.get(Account.CSM, 0)
        for code, text, amount in year.warnings:
            if code in MISSING_HISTORY:
                warnings.append(GroupWarning(code, f"{text} ({iso(year.close)})", amount))
    opening = replace(inputs, state=state).with_blobs(derived_blobs)
    return History(opening, _take_on(state, inputs.terms, csm_by_close), tuple(warnings), derived_blobs)


def _years_before_transition(inputs: PeriodInputs, measure: Measure) -> Iterator[Measurement]:
    terms = inputs.terms
    eve_of_transition = terms.first_day_in_book - 1
    year_ends = period_ends(terms.recognition_date - 1, eve_of_transition, "year")
    covered = [
        (group, {year.close: year.state for year in _years_before_transition(group.history, measure)})
        for group in inputs.underlying
        if group.history is not None
    ]
    as_ever = replace(
        inputs,
        terms=terms.changed(transition=NO_TRANSITION, risk_mitigation=RiskMitigation.NONE),  # C3(b)
        state=NEW_GROUP,
        market=replace(inputs.market, settings=inputs.market.settings.untranslated()),  # history is not translated
        allocations=(),
        outlook=None,
    )
    for close in sorted({*year_ends, eve_of_transition}):
        underlying = [Underlying(group.terms, group.cession, states.get(close, NEW_GROUP)) for group, states in covered]
        year = measure(replace(as_ever, end=close, underlying=underlying))
        yield year
        as_ever = replace(as_ever, state=year.state).with_blobs(year.derived_blobs)


def _take_on(state: GroupState, terms: Terms, csm_by_close: dict[str, MinorUnits]) -> Recognised:
    amounts = {TAKE_ON[account]: amount for account, amount in state.balances.items()}
    amounts[TAKE_ON_OCI] = mirror.amount(state.accumulated_oci, terms)
    workings = ReplayedHistoryWorkings(approach="full_retrospective", paragraph="C4", **csm_by_close)
    return Recognised(entries=entries_for(amounts), workings=workings)
