"""The account with a reinsurer: what has fallen due under a treaty, and has not been settled.

The rules measure a treaty as if everything were paid when it falls due, so settlements cannot change its result. Only
its real cash is then posted, and the difference stays in its balances: premiums and commission in remaining coverage,
and recoveries in incurred claims. That balance is due on demand, and so is not discounted.
"""

from collections.abc import Collection, Iterator, Mapping
from statistics import fmean

from ledger.accounting.cash import Cash, settle_cash
from ledger.accounting.currency import Currency, currency_of
from ledger.accounting.entries import entries_for
from ledger.accounting.paa_take_on import find_opening
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds, movements
from ledger.domain.accounts import Account
from ledger.domain.dates import to_date
from ledger.domain.events.accounting import CashSettled, Recognised
from ledger.domain.events.workings.recognition import FROM_OPENING_BALANCES, PaaRecognitionWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movements import MOVEMENTS
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.state import PremiumTotals, Unsettled
from ledger.domain.terms import Model
from ledger.domain.treaties import TreatyTerms
from ledger.valuation.actuals import Actuals
from ledger.valuation.dues import Dues
from ledger.valuation.period import PeriodInputs, Underlying

_USUAL_DIFFERENCE = 0.25  # between a reinsurer's statement and the book, as a share of what is due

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


def own_overdue(premium: PremiumTotals, period: ValuedPeriod) -> dict[str, MinorUnits]:
    """What a PAA treaty's own estimates expected by the close, and is not paid. Its liability holds that already."""

    def overdue(unsettled: Unsettled, dues: Dues) -> MinorUnits:
        usual = unsettled.usual - period.currency.to_minor(dues.to_come.usual)
        back = unsettled.back - period.currency.to_minor(dues.to_come.back)
        return max(usual, 0) - max(back, 0)

    premiums = premium.own_unsettled if period.inputs.derives_cash_flows else premium.unsettled
    return added(
        {movements.PAA_PREMIUMS.name: overdue(premiums, period.dues.premiums)},
        {movements.PAA_CEDING_COMMISSION.name: overdue(premium.commission_unsettled, period.dues.commission)},
    )


def settled_beyond_due(
    settled: CashAmounts, before: CashAmounts, after: CashAmounts, currency: Currency, tolerance: float
) -> Iterator[GroupWarning]:
    """`before` and `after` are the account at each close. A statement may be of either, or of a day between them."""
    for name, amount in settled.items():
        direction = 1 if amount > 0 else -1
        due = max(direction * before.get(name, 0), direction * (after.get(name, 0) + amount), 0)
        beyond = abs(amount) - due
        if beyond > max(due * _USUAL_DIFFERENCE, currency.to_minor(tolerance)):
            kind = kinds.KINDS[MOVEMENTS[name].cash_kinds[0]]
            text = (
                f"its settlements of the kind {kind} come to {currency.show(abs(amount))}, which is "
                f"{currency.show(beyond)} more than was due. That stays in its account with the reinsurer. Unless it "
                "is paid in advance, correct its `actuals`"
            )
            yield GroupWarning(WarningCode.SETTLED_BEYOND_DUE, text, currency.to_major(beyond))


def take_on(position: Position, inputs: PeriodInputs, treaty: TreatyTerms) -> Position:
    """The balance that is given is on the premium written. The opening liability holds its uncollected part already."""
    if not treaty.settlements:
        return position
    terms = inputs.terms
    currency = currency_of(terms)
    uncollected = round_to_minor(sum(map(_uncollected_at_take_on, inputs.underlying)))
    written = currency.to_minor(treaty.opening_payable)
    payable = written - uncollected
    recoverable = currency.to_minor(treaty.opening_recoverable)
    premiums = movements.PAA_PREMIUMS if terms.model is Model.PAA else movements.PREMIUMS
    entries = entries_for(
        {movements.TAKE_ON[premiums.credit]: -payable, movements.TAKE_ON[Account.PV_INCURRED]: recoverable}
    )
    if not entries:
        return position
    workings = PaaRecognitionWorkings(date=to_date(terms.recognition_date), approach=FROM_OPENING_BALANCES)
    account = added(_before_commission(written, inputs), {movements.CLAIMS_PAID.name: recoverable})
    opening = position.treaty._replace(
        unsettled=added(account, _before_commission(uncollected, inputs), sign=-1),
        uncollected=_before_commission(uncollected, inputs),
        waiting_since=terms.recognition_date,
    )
    return position.after(Recognised(entries=entries, workings=workings))._replace(treaty=opening)


def _before_commission(net: MinorUnits, inputs: PeriodInputs) -> dict[str, MinorUnits]:
    """A net premium as a statement of account has it: the premium, and the commission at the treaty's rate."""
    derived = [group for group in inputs.underlying if group.cession.derive]
    rates = [group.cession.commission for group in derived]
    weights = [abs(group.cession.share * group.closing.premium.total) for group in derived]
    rate = fmean(rates, weights) if any(weights) else max(rates, default=0.0)
    commission = round_to_minor(net * rate / (1 - rate)) if rate < 1 else 0
    if inputs.terms.model is Model.PAA:
        return added(
            {movements.PAA_PREMIUMS.name: net + commission}, {movements.PAA_CEDING_COMMISSION.name: -commission}
        )
    return added({movements.PREMIUMS.name: net + commission}, {movements.CEDING_COMMISSION.name: -commission})


def _uncollected_at_take_on(group: Underlying) -> float:
    if group.inputs is None or not group.inputs.is_taking_on or group.terms.model is not Model.PAA:
        return 0.0
    opening = find_opening(group.inputs)
    if opening.unearned is None:
        return 0.0
    return group.shares_by_kind()[kinds.PREMIUM] * group.part_taken_on * (opening.unearned - opening.premium)
