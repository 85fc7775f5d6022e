"""What is still to be settled of premiums and acquisition cash flows, under the premium allocation approach.

A group's total is its cash so far, and what is outstanding. So every amount that is settled reaches profit, whether or
not it was expected, and only what is expected and unsettled can stay in the liability.
"""

from ledger.accounting.currency import Currency
from ledger.domain.money import MinorUnits
from ledger.domain.state import Unsettled
from ledger.valuation.dues import Dues


def roll_unsettled(opening: Unsettled, dues: Dues, currency: Currency) -> Unsettled:
    if dues.is_revised:
        opening = Unsettled()
    return Unsettled(
        usual=opening.usual + currency.to_minor(dues.expected.usual) - currency.to_minor(dues.settled.usual),
        back=opening.back + currency.to_minor(dues.expected.back) - currency.to_minor(dues.settled.back),
    )


def outstanding(currency: Currency, *by_kind: tuple[Unsettled, Dues]) -> MinorUnits:
    """What is overdue, and what is still to come, unless cash that came ahead of its date has settled it.

    Only cash of its own kind settles what is overdue. Cash ahead of its date is netted over the kinds, since a premium
    may be expected net of its commission and then be paid gross.
    """
    overdue = beyond = discount = 0
    to_come = Unsettled()
    for unsettled, dues in by_kind:
        later = Unsettled(currency.to_minor(dues.to_come.usual), currency.to_minor(dues.to_come.back))
        due = Unsettled(unsettled.usual - later.usual, unsettled.back - later.back)
        overdue += max(due.usual, 0) - max(due.back, 0)
        beyond += cash_beyond(due)
        discount += currency.to_minor(dues.discount)
        to_come = Unsettled(to_come.usual + later.usual, to_come.back + later.back)
    early = min(max(beyond, -to_come.back), to_come.usual)
    return overdue + to_come.net + discount - early


def cash_beyond(unsettled: Unsettled) -> MinorUnits:
    """The cash that nothing expected. A payment that was reversed and made again adds nothing to it."""
    return max(-unsettled.usual, 0) - max(-unsettled.back, 0)
