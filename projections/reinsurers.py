"""The balances with reinsurers: what has fallen due under each treaty and is not settled.

They are no accounts of their own, but parts of each treaty's asset or liability (63), so they are read from its state.
"""

from dataclasses import replace
from enum import StrEnum, auto

from ledger.accounting.reinsurer_account import added, owed_to_reinsurer
from ledger.domain import kinds, movements
from ledger.domain.accounts import Account
from ledger.domain.dates import Day
from ledger.domain.errors import listed
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.state import GroupState
from ledger.domain.terms import Model, Terms
from projections.estimates import states_at
from projections.figures import Figures
from projections.premiums_due import closing_rate
from projections.sums import Key, Sums


class ReinsurerColumn(StrEnum):
    PREMIUMS_PAYABLE = auto()  # with reinstatement premiums
    COMMISSION_RECEIVABLE = auto()
    RECOVERIES_RECEIVABLE = auto()
    ADJUSTMENTS_RECEIVABLE = auto()  # of a sliding scale, and profit commission
    OWED_TO_REINSURER = auto()


_COLUMNS = {
    movements.PREMIUMS.name: ReinsurerColumn.PREMIUMS_PAYABLE,
    movements.PAA_PREMIUMS.name: ReinsurerColumn.PREMIUMS_PAYABLE,
    movements.CONTINGENT[kinds.REINSTATEMENT_PREMIUM].paid.name: ReinsurerColumn.PREMIUMS_PAYABLE,
    movements.CEDING_COMMISSION.name: ReinsurerColumn.COMMISSION_RECEIVABLE,
    movements.PAA_CEDING_COMMISSION.name: ReinsurerColumn.COMMISSION_RECEIVABLE,
    movements.CONTINGENT[kinds.SLIDING_COMMISSION].paid.name: ReinsurerColumn.ADJUSTMENTS_RECEIVABLE,
    movements.CONTINGENT[kinds.PROFIT_COMMISSION].paid.name: ReinsurerColumn.ADJUSTMENTS_RECEIVABLE,
}


def with_their_treaties(figures: Figures) -> Figures:
    """Those that are selected, and any that covers a selected group. An account is never divided among groups."""
    catalogue = figures.catalogue
    covering = {
        treaty
        for treaty, cessions in catalogue.cessions.items()
        if treaty in catalogue.treaties and treaty not in figures.groups and cessions.keys() & figures.groups.keys()
    }
    if not covering:
        return figures
    if wider := sorted(treaty for treaty in covering if catalogue.cessions[treaty].keys() - figures.groups.keys()):
        warn(NoticeCode.LEFT_OUT, f"{listed(wider)}: the whole balance is shown, with that of groups not selected.")
    unfiltered = Figures.of(catalogue, replace(figures.selection, filters={}))
    return unfiltered.only(covering | figures.groups.keys()).split_by(*figures.by)


def balances_with_reinsurers(figures: Figures, day: Day) -> Sums[Key]:
    """By `ReinsurerColumn`. In the reporting currency they are at the closing rate, like the treaty's balances (30)."""
    sums = Sums[Key]()
    day = figures.effective(day)
    for name, state in states_at(figures, day).items():
        terms = figures.groups[name]
        if name not in figures.catalogue.treaties or state.is_derecognised:
            continue
        rate = closing_rate(figures, terms, day) if figures.currency(terms) != terms.currency else 1.0
        amounts = dict.fromkeys(ReinsurerColumn, 0)
        for movement, amount in added(state.treaty.unsettled, state.treaty.uncollected).items():
            owed = round_to_minor(owed_to_reinsurer({movement: amount}) * rate)
            column = _COLUMNS.get(movement, ReinsurerColumn.RECOVERIES_RECEIVABLE)
            amounts[column] += owed if column is ReinsurerColumn.PREMIUMS_PAYABLE else -owed
            amounts[ReinsurerColumn.OWED_TO_REINSURER] += owed
        sums.add(figures.key(terms), amounts)
    return sums


def payable_on_demand(state: GroupState, terms: Terms) -> MinorUnits:
    """The balance as a net outflow, signed as if issued. The PAA's remaining coverage is left out (132(b))."""
    if terms.model is Model.PAA:
        return within_incurred_claims(state)
    return -owed_to_reinsurer(state.treaty.unsettled)


def within_incurred_claims(state: GroupState) -> MinorUnits:
    """The part of the balance that is in a treaty's asset for incurred claims, signed as if it were issued."""
    unsettled = state.treaty.unsettled.items()
    return -sum(movements.MOVEMENTS[name].sign_on(Account.PV_INCURRED) * amount for name, amount in unsettled)
