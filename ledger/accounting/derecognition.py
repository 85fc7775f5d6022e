"""A whole group leaves the book, because it is transferred or extinguished (74-77, 91).

The group is first measured as usual up to that day. The price is then shared between its two liabilities, and each
result keeps the nature of the liability that leaves. That on incurred claims is past service (42(b)). That on remaining
coverage first reverses any loss component (50(b)), and since no service remains, the rest goes to profit or loss at
once with the CSM (76(c), 77(a)).
"""

from ledger.accounting.entries import entries_for, posted
from ledger.accounting.position import Position
from ledger.domain import movements
from ledger.domain.accounts import LIC_ACCOUNTS, LRC_ACCOUNTS, Account
from ledger.domain.dates import Day, to_date
from ledger.domain.events.accounting import Derecognised
from ledger.domain.events.workings.group import DerecognitionByNatureWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movement import Movement
from ledger.domain.policies import OciBasis
from ledger.domain.state import LossCause
from ledger.domain.terms import Model, Terms

Amounts = dict[Movement, MinorUnits]


def price_of_claims(price: MinorUnits, claims: MinorUnits, coverage: MinorUnits) -> MinorUnits:
    """The part of a price that is for the incurred claims: in proportion to the two liabilities, without any CSM."""
    if not claims or not price:
        return 0
    if claims * coverage < 0:  # an asset and a liability have no proportion, so the claims go at their value
        return claims
    return round_to_minor(price * claims / (claims + coverage))


def derecognise(position: Position, day: Day, price: MinorUnits, terms: Terms) -> Derecognised:
    balances = position.balances
    claims = sum(balances[account] for account in LIC_ACCOUNTS)
    coverage = sum(balances[account] for account in LRC_ACCOUNTS)
    for_claims = price_of_claims(price, claims, coverage - position.csm)
    workings = DerecognitionByNatureWorkings(
        date=to_date(day),
        price=price,
        incurred_claims=claims,
        price_of_claims=for_claims,
        remaining_coverage=coverage,
        price_of_coverage=price - for_claims,
    )

    amounts = _result_on_claims(position, for_claims) | _unamortised_acquisition(position, terms)
    amounts |= _result_on_coverage(_after(position, amounts, workings), price - for_claims, terms)
    left = _after(position, amounts, workings).balances
    amounts |= {movement: left[account] for account, movement in movements.DERECOGNISED.items()}  # 76(a)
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


def _after(position: Position, amounts: Amounts, workings: DerecognitionByNatureWorkings) -> Position:
    return position.after(Derecognised(entries=entries_for(amounts), workings=workings))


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
    margin = sum(position.balances[account] for account in LRC_ACCOUNTS) - price  # 77(a)
    reversal = min(max(margin - position.csm, 0), position.loss_component)  # 50(b)
    margin -= reversal
    amounts = {movements.LOSS_RECOVERY if terms.is_held else movements.LOSS: -reversal}

    # A treaty cannot be onerous (68), so its margin of either sign is part of the premiums.
    revenue = margin
    if margin < 0 and not terms.is_held:  # only premium that was earned and will now never come reduces revenue
        revenue = max(margin, min(position.balances[Account.PAA_REMAINING], 0))
    amounts[movements.PAA_REVENUE if terms.model is Model.PAA else movements.TRANSFER_GAIN] = revenue
    amounts[movements.TRANSFER_LOSS] = revenue - margin
    return amounts
