"""A period's claims, paid and outstanding, by accident year and undiscounted, for their development (130).

A treaty's commissions and reinstatement premiums are measured as claims (86(a)), and are taken out again here. What a
commutation pays for the claims is their last payment.
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ledger.accounting.currency import currency_of
from ledger.accounting.entries import posted
from ledger.accounting.period_accounts import PeriodAccounts
from ledger.domain.accident_periods import accident_year
from ledger.domain.events.accounting import Derecognised
from ledger.domain.kinds import CLAIM
from ledger.domain.money import MinorUnits, apportion
from ledger.domain.movements import PAST_CLAIMS
from ledger.valuation.actuals import by_accident_year
from ledger.valuation.period import PeriodInputs
from ledger.valuation.result import Valuation


class ClaimsByYear(NamedTuple):
    paid: Mapping[int, MinorUnits] = {}
    outstanding: Mapping[int, MinorUnits] = {}


def as_measured(valuation: Valuation | None, inputs: PeriodInputs) -> ClaimsByYear:
    if valuation is None:
        return ClaimsByYear()
    currency = currency_of(inputs.terms)
    claims = valuation.actuals.where(valuation.actuals.kind == CLAIM)
    paid = by_accident_year(claims.incurred, claims.amount, inputs.market.settings.year_end)
    return ClaimsByYear(
        paid={year: currency.to_minor(amount) for year, amount in paid.items()},
        outstanding={year: currency.to_minor(amount) for year, amount in valuation.claims_outstanding.items()},
    )


def for_development(measured: ClaimsByYear, accounts: PeriodAccounts, has_left: bool) -> ClaimsByYear:
    paid = Counter(measured.paid)
    outstanding = Counter(measured.outstanding)
    for alone in accounts.contingent.values():
        apart = as_measured(alone, accounts.inputs)
        paid.subtract(apart.paid)
        outstanding.subtract(apart.outstanding)
    if not has_left:
        return ClaimsByYear(dict(paid), dict(outstanding))
    if accounts.inputs.terms.is_held:
        paid.update(_commuted(outstanding, accounts))
    return ClaimsByYear(dict(paid))


def _commuted(outstanding: Mapping[int, MinorUnits], accounts: PeriodAccounts) -> dict[int, MinorUnits]:
    """Their value and the result on it, shared as they were outstanding. What was due counts as paid already."""
    if accounts.valuation is None or accounts.valuation.carried.given_closing:  # `valuations` have no accident years
        return {}
    inputs = accounts.inputs
    value = accounts.valuation.roll.claims_closing.item(CLAIM)
    value -= sum(alone.roll.claims_closing.item(CLAIM) for alone in accounts.contingent.values())
    result = posted(PAST_CLAIMS, *(event for event in accounts.position.events if isinstance(event, Derecognised)))
    price = currency_of(inputs.terms).to_minor(value) + result
    if not price:
        return {}
    last_year = int(accident_year(min(inputs.end, inputs.terms.coverage_end), inputs.market.settings.year_end))
    weights = {year: float(abs(amount)) for year, amount in outstanding.items() if amount} or {last_year: 1.0}
    return dict(zip(weights, apportion(price, list(weights.values())), strict=True))
