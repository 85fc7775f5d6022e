"""What must be true of every measurement before anyone sees it.

No input should be able to break these. They are here so that a fault in a rule stops the close instead of reaching the
book.
"""

from collections.abc import Iterable

from ledger.accounting.currency import Currency
from ledger.accounting.position import Position
from ledger.domain.accounts import Account, Balances
from ledger.domain.errors import Refused
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.group import balances_after, has_valid_margin
from ledger.domain.money import MinorUnits
from ledger.domain.terms import Model, Terms
from ledger.valuation.roll_forward import RollForward, net, present_value, risk


def require_fresh_valuation(position: Position, roll: RollForward, model: Model, currency: Currency) -> None:
    """The fulfilment cash flows that were posted are those that were valued at the close (40)."""
    incurred = position.balances[Account.PV_INCURRED] + position.balances[Account.RA_INCURRED]
    valued = currency.to_minor(net(roll.claims_closing)) + currency.to_minor(risk(roll.claims_closing))
    _require_equal("incurred claims", incurred, valued, currency)
    if model is not Model.PAA:
        remaining = position.present_value + position.balances[Account.RA_REMAINING]
        valued = currency.to_minor(present_value(roll.closing)) + currency.to_minor(risk(roll.closing))
        _require_equal("remaining coverage", remaining, valued, currency)


def require_explained_liability(position: Position, currency: Currency) -> None:
    """Under the premium allocation approach, the liability is what is unearned, less what is still to be settled (55).

    So once everything has been earned, nothing is left but premiums and acquisition cash flows that are outstanding.
    """
    premium = position.premium
    acquisition = position.acquisition
    unearned = premium.total - premium.investment_transferred - premium.revenue_less_interest
    unamortised = acquisition.total - acquisition.amortised
    explained = unearned - unamortised - premium.outstanding + acquisition.outstanding
    _require_equal("remaining coverage", position.balances[Account.PAA_REMAINING], explained, currency)


def require_one_margin(position: Position, terms: Terms, currency: Currency) -> None:
    """Contracts issued have a CSM or a loss component, never both, and neither is negative (47-48, 50(b))."""
    if not terms.is_held and not has_valid_margin(position.balances):
        csm = currency.show(position.csm)
        loss_component = currency.show(position.loss_component)
        raise Refused(f"the result does not balance: CSM {csm}, loss component {loss_component}.")


def require_entries_explain(opening: Balances, events: Iterable[AccountingEvent], closing: Balances) -> None:
    """The entries, as they will be stored, lead from the opening to the closing carrying amount."""
    explained = balances_after(opening, (entry for event in events for entry in event.entries))
    unexplained = sum(closing.values()) - sum(explained.values())
    if unexplained:
        raise Refused(
            f"the result does not balance: its entries miss the closing balances by {unexplained} minor units."
        )


def _require_equal(liability: str, booked: MinorUnits, valued: MinorUnits, currency: Currency) -> None:
    if booked != valued:
        raise Refused(
            f"the result does not balance: {liability} is {currency.show(booked)}, valued at {currency.show(valued)}."
        )
