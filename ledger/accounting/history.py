"""The full retrospective approach to transition (C3-C4).

The group is measured as if IFRS 17 had always applied: every year is closed from its inception, and none is posted.
What those closes leave on the day before transition is then taken on against equity.
"""

from collections.abc import Callable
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
from ledger.domain.settings import Settings
from ledger.domain.state import NEW_GROUP, GroupState
from ledger.domain.terms import NO_TRANSITION, Approach, Terms
from ledger.valuation.period import PeriodInputs

# A gap in the history would pass for experience, so these are reported. Other warnings on years long past are noise.
MISSING_HISTORY = (WarningCode.NO_ACTUALS, WarningCode.NO_UNDERLYING_RETURN, WarningCode.NO_INVESTMENT_INCOME)


class History(NamedTuple):
    opening: PeriodInputs  # of the first period in the book, with the state on the day before transition
    take_on: Recognised  # with the signs that the book posts
    warnings: tuple[GroupWarning, ...]
    derived_blobs: dict[str, bytes]


def needs_replay(inputs: PeriodInputs) -> bool:
    return inputs.terms.approach is Approach.FULL_RETROSPECTIVE and not inputs.state.is_recognised


def replay(inputs: PeriodInputs, measure: Callable[[PeriodInputs], Measurement]) -> History:
    terms = inputs.terms
    eve_of_transition = terms.first_day_in_book - 1
    year_ends = period_ends(terms.recognition_date - 1, eve_of_transition, "year")
    as_ever = replace(
        inputs,
        terms=terms.changed(transition=NO_TRANSITION),
        market=replace(inputs.market, settings=Settings()),  # history is not translated
        underlying=(),
        allocations=(),
        outlook=None,
    )

    state = NEW_GROUP
    csm_by_close = {}
    warnings = []
    derived_blobs: dict[str, bytes] = {}
    for close in sorted({*year_ends, eve_of_transition}):
        year = measure(replace(as_ever, state=state, end=close).with_blobs(derived_blobs))
        state = year.state
        derived_blobs |= year.derived_blobs
        csm_by_close[f"csm {iso(close)}"] = state.balances.get(Account.CSM, 0)
        for code, text in year.warnings:
            if code in MISSING_HISTORY:
                warnings.append(GroupWarning(code, f"{text} ({iso(close)})"))
    opening = replace(inputs, state=state).with_blobs(derived_blobs)
    return History(opening, _take_on(state, terms, csm_by_close), tuple(warnings), derived_blobs)


def _take_on(state: GroupState, terms: Terms, csm_by_close: dict[str, MinorUnits]) -> Recognised:
    amounts = {TAKE_ON[account]: amount for account, amount in state.balances.items()}
    amounts[TAKE_ON_OCI] = mirror.amount(state.accumulated_oci, terms)
    workings = ReplayedHistoryWorkings(approach="full_retrospective", paragraph="C4", **csm_by_close)
    return Recognised(entries=entries_for(amounts), workings=workings)
