"""A whole group leaves the book, because it is transferred or extinguished (74-77, 91).

The group is first measured as usual up to that day. The price is then shared between its two liabilities, and each
result keeps the nature of the liability that leaves. That on incurred claims is past service (42(b)). That on remaining
coverage first reverses any loss component (50(b)), and since no service remains, the rest goes to profit or loss at
once with the CSM (76(c), 77(a)).
"""

from collections.abc import Sequence

from ledger.accounting.entries import entries_for, posted
from ledger.accounting.position import NIL_BALANCES, Position
from ledger.domain import movements
from ledger.domain.accounts import LIC_ACCOUNTS, LRC_ACCOUNTS, Account, Balances
from ledger.domain.dates import Day, to_date
from ledger.domain.events.accounting import Derecognised
from ledger.domain.events.workings.group import DerecognitionByNatureWorkings
from ledger.domain.group import balances_after
from ledger.domain.money import MinorUnits, round_to_minor, within
from ledger.domain.movement import Movement
from ledger.domain.policies import OciBasis
from ledger.domain.state import LossCause
from ledger.domain.terms import Model, Terms

Amounts = dict[Movement, MinorUnits]


def price_of_claims(price: MinorUnits, claims: MinorUnits, coverage: MinorUnits) -> MinorUnits:
    """The part of a price that is for the incurred claims. The gain is shared by the size of each liability."""
    if not claims:
        return 0
    gain = claims + coverage - price
    return claims - round_to_minor(gain * abs(claims) / (abs(claims) + abs(coverage)))


def derecognise(position: Position, day: Day, price: MinorUnits, terms: Terms) -> Derecognised:
    amounts = _unamortised_acquisition(position, terms)
    balances = balances_after(position.balances, entries_for(amounts))
    claims = _sum_of(LIC_ACCOUNTS, balances)
    coverage = _sum_of(LRC_ACCOUNTS, balances)
    for_claims = price_of_claims(price, claims, coverage - position.csm)
    workings = DerecognitionByNatureWorkings(
        date=to_date(day),
        price=price,
        incurred_claims=claims,
        price_of_claims=for_claims,
        remaining_coverage=coverage,
        price_of_coverage=price - for_claims,
    )

    amounts |= _result_on_claims(position, for_claims)
    amounts |= _result_on_coverage(position._replace(balances={**NIL_BALANCES, **balances}), price - for_claims, terms)
    left = balances_after(position.balances, entries_for(amounts))
    amounts |= {movement: left.get(account, 0) for account, movement in movements.DERECOGNISED.items()}  # 76(a)
    amounts[movements.TRANSFER_PRICE] = price
    amounts[movements.ASSET_IMPAIRED] = position.acquisition_asset  # no more contracts will recover it (28E)
    if terms.oci_basis is not OciBasis.BOOK_YIELD:  # what the book yield put in OCI stays there (91(b))
        amounts[movements.OCI_RECLASSIFIED] = position.accumulated_oci  # 91(a)
    return Derecognised(entries=entries_for(amounts), workings=workings)


def leave_book(position: Position, day: Day, price: MinorUnits, terms: Terms) -> Position:
    event = derecognise(position, day, price, terms)
    if not terms.is_held:
        position = position.with_loss_change(LossCause.FUTURE_SERVICE, day, -position.loss_component)
    accumulated_oci = position.accumulated_oci - posted(movements.OCI_RECLASSIFIED, event)
    return position.after(event)._replace(accumulated_oci=accumulated_oci, recovered_losses={})


def _sum_of(accounts: Sequence[Account], balances: Balances) -> MinorUnits:
    return sum(balances.get(account, 0) for account in accounts)


def _result_on_claims(position: Position, price: MinorUnits) -> Amounts:
    """The claims turn out to cost their price, and no risk remains (42(b))."""
    return {
        movements.PAST_CLAIMS: price - position.balances[Account.PV_INCURRED],
        movements.PAST_RISK: -position.balances[Account.RA_INCURRED],
    }


def _unamortised_acquisition(position: Position, terms: Terms) -> Amounts:
    unamortised = position.acquisition.paid - position.acquisition.amortised
    if terms.is_held:
        return {}
    if terms.model is Model.PAA:
        return {movements.PAA_AMORTISED: unamortised}  # 55(b)(iii)
    return {movements.ACQUISITION_AMORTISED: unamortised, movements.ACQUISITION_RECOVERY: unamortised}  # B125


def _result_on_coverage(position: Position, price: MinorUnits, terms: Terms) -> Amounts:
    margin = _sum_of(LRC_ACCOUNTS, position.balances) - price  # 77(a)

    # Under the premium allocation approach, premium that was earned and will now never come is taken out of revenue.
    unearned = position.balances[Account.PAA_REMAINING]
    never_received = within(unearned - price, 0, min(unearned, 0))
    margin -= never_received

    reversal = within(margin - position.csm, 0, position.loss_component)  # 50(b)
    margin -= reversal
    loss = 0 if terms.is_held else max(-margin, 0)  # a treaty cannot be onerous (68)
    return {
        movements.LOSS_RECOVERY if terms.is_held else movements.LOSS: -reversal,
        movements.PAA_REVENUE if terms.model is Model.PAA else movements.TRANSFER_GAIN: never_received + margin + loss,
        movements.TRANSFER_LOSS: loss,
    }
