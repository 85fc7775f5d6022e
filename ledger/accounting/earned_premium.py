"""Revenue and interest under the premium allocation approach (55-56, B126).

Revenue is the period's share of the premium that is still unearned. `earning` finds that premium, and the share.
"""

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for
from ledger.domain import movements
from ledger.domain.events.accounting import InterestAccreted, PremiumEarned
from ledger.domain.events.workings.premium_allocation import (
    CaughtUpPremiumWorkings,
    FinancedPremiumWorkings,
    PaaInterestWorkings,
    PremiumEarnedWorkings,
)
from ledger.domain.money import MinorUnits, round_to_minor


def accrete_liability(opening: MinorUnits, rate: float, on_cash: float, currency: Currency) -> InterestAccreted | None:
    """Interest on the opening liability, and that on the period's cash in major units (56)."""
    rounded_on_cash = currency.to_minor(on_cash)
    interest = currency.to_minor(currency.to_major(opening) * rate + on_cash)
    if not interest:
        return None
    return InterestAccreted(
        entries=entries_for({movements.PAA_INTEREST: interest}),
        workings=PaaInterestWorkings(opening=opening, rate=rate, on_cash=rounded_on_cash),
    )


def earn_premium(
    premium: MinorUnits,
    investment_components: MinorUnits,
    revenue_less_interest: MinorUnits,
    ratio: float,
    financing: MinorUnits = 0,
    catch_up: MinorUnits = 0,
    written_off: MinorUnits = 0,
) -> PremiumEarned | None:
    """The period's share of the premium and interest not yet earned, without investment components (B126).

    `financing` is what discounting takes off the premiums still to come, net of investment components (56). A catch-up
    and the period's write-offs concern cover that has been given, so they are taken in full.
    """
    at_once = catch_up - written_off
    left = premium - investment_components - financing - revenue_less_interest - at_once
    revenue = at_once + round_to_minor(left * ratio)
    if not revenue:
        return None
    workings = PremiumEarnedWorkings(
        premium=premium, investment=investment_components, so_far=revenue_less_interest, ratio=ratio
    )
    if catch_up or written_off:
        workings = CaughtUpPremiumWorkings(
            **workings.model_dump(), financing=financing, catch_up=catch_up, written_off=written_off
        )
    elif financing:
        workings = FinancedPremiumWorkings(**workings.model_dump(), financing=financing)
    return PremiumEarned(entries=entries_for({movements.PAA_REVENUE: revenue}), workings=workings)
