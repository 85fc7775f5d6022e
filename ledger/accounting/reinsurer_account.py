"""The account with a reinsurer: what has fallen due under a treaty, and has not been settled.

The rules measure a treaty as if everything were paid when it falls due, so settlements cannot change its result. Only
its real cash is then posted, and the difference stays in its balances: premiums and commission in remaining coverage,
and recoveries in incurred claims. That balance is due on demand, and so is not discounted.
"""

from collections.abc import Collection, Mapping

from ledger.accounting.cash import Cash, settle_cash
from ledger.accounting.currency import Currency, currency_of
from ledger.accounting.entries import entries_for
from ledger.accounting.paa_take_on import find_opening
from ledger.accounting.position import Position
from ledger.domain import kinds, movements
from ledger.domain.accounts import Account
from ledger.domain.dates import to_date
from ledger.domain.events.accounting import CashSettled, Recognised
from ledger.domain.events.workings.recognition import FROM_OPENING_BALANCES, PaaRecognitionWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movements import MOVEMENTS
from ledger.domain.terms import Model
from ledger.domain.treaties import TreatyTerms
from ledger.valuation.actuals import Actuals
from ledger.valuation.period import PeriodInputs, Underlying

CashAmounts = Mapping[str, MinorUnits]  # by the name of a movement of cash


def amounts_of(event: CashSettled | None) -> dict[str, MinorUnits]:
    return {entry.movement: entry.amount for entry in event.entries} if event else {}


def as_event(amounts: CashAmounts) -> CashSettled | None:
    entries = entries_for({MOVEMENTS[name]: amount for name, amount in amounts.items()})
    return CashSettled(entries=entries) if entries else None


def added(first: CashAmounts, second: CashAmounts, sign: int = 1) -> dict[str, MinorUnits]:
    sums = {name: first.get(name, 0) + sign * second.get(name, 0) for name in {**first, **second}}
    return {name: amount for name, amount in sums.items() if amount}


def owed_to_reinsurer(amounts: CashAmounts) -> MinorUnits:
    """Net. Signed as if the treaty were issued, that is the cash that would come in."""
    return -sum(MOVEMENTS[name].sign_on(Account.CASH) * amount for name, amount in amounts.items())


def cash_of(settlements: Actuals, model: Model, currency: Currency) -> dict[str, MinorUnits]:
    totals = settlements.totals()
    amounts = amounts_of(settle_cash(Cash.of(totals, currency), model))
    contingent = {own.paid.name: currency.to_minor(totals[kind]) for kind, own in movements.CONTINGENT.items()}
    return added(amounts, contingent)


def really_paid(fallen_due: CashAmounts, settled: CashAmounts, kinds_settled: Collection[kinds.Kind]) -> CashAmounts:
    """The kinds that have no settlements are paid as they fall due."""
    at_once = {
        name: amount for name, amount in fallen_due.items() if MOVEMENTS[name].cash_kinds[0] not in kinds_settled
    }
    return added(at_once, settled)


def take_on(position: Position, inputs: PeriodInputs, treaty: TreatyTerms) -> Position:
    """The balance that is given is on the premium written. The opening liability holds its uncollected part already."""
    if not treaty.settlements:
        return position
    terms = inputs.terms
    currency = currency_of(terms)
    uncollected = round_to_minor(sum(map(_uncollected_at_take_on, inputs.underlying)))
    payable = currency.to_minor(treaty.opening_payable) - uncollected
    recoverable = currency.to_minor(treaty.opening_recoverable)
    premiums = movements.PAA_PREMIUMS if terms.model is Model.PAA else movements.PREMIUMS
    entries = entries_for(
        {movements.TAKE_ON[premiums.credit]: -payable, movements.TAKE_ON[Account.PV_INCURRED]: recoverable}
    )
    if not entries:
        return position
    workings = PaaRecognitionWorkings(date=to_date(terms.recognition_date), approach=FROM_OPENING_BALANCES)
    opening = position.treaty._replace(
        unsettled=added({}, {premiums.name: payable, movements.CLAIMS_PAID.name: recoverable}),
        uncollected=added({}, {premiums.name: uncollected}),
        waiting_since=terms.recognition_date,
    )
    return position.after(Recognised(entries=entries, workings=workings))._replace(treaty=opening)


def _uncollected_at_take_on(group: Underlying) -> float:
    if group.inputs is None or not group.inputs.is_taking_on or group.terms.model is not Model.PAA:
        return 0.0
    opening = find_opening(group.inputs)
    if opening.unearned is None:
        return 0.0
    return group.shares_by_kind()[kinds.PREMIUM] * group.part_taken_on * (opening.unearned - opening.premium)
