"""The expected loss ratio for Canada's Minimum Capital Test (CIA educational note 222092, section 8)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ledger.domain.dates import Day, to_date
from ledger.domain.errors import listed
from ledger.domain.kinds import CLAIM, EXPENSE, INVESTMENT_COMPONENT
from ledger.domain.money import round_to_minor
from ledger.domain.notices import NoticeCode, warn
from ledger.measurement import onerous
from ledger.measurement.contracts import contracts_of, written
from ledger.measurement.rollforward import zero
from projections.figures import Figures, Sums
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd


def expected_loss_ratio(figures: Figures, day: Day) -> pd.DataFrame:
    """Discounted losses and expenses of unexpired PAA cover, without risk adjustment, over its remaining revenue."""
    sums, unknown = Sums(), []
    for period in figures.standing(day):
        terms, state, holdings = period.terms, period.state, period.holdings()
        unearned = (state.premium_total - state.premium_earned) / 10**terms.decimals
        if terms.model != "PAA" or terms.is_held or unearned <= 0:
            continue
        value = sum(
            (h.flows.value(h.remaining(period.end), period.current_curve, period.end) for h in holdings), zero()
        )
        to_come = sum((h.flows.value(h.remaining(period.end)) for h in holdings), zero())
        losses, expenses = value.item(CLAIM), value.item(EXPENSE)
        revenue = (
            state.premium_total - state.investment_transferred - state.revenue_less_interest
        ) / 10**terms.decimals
        revenue -= to_come.item(INVESTMENT_COMPONENT)
        if not losses and (assumptions := onerous.assumptions_of(period)):
            contracts = contracts_of(period)
            cover = (
                [written(period, contracts, period.end).cover] if contracts else [h.units for h in holdings if h.units]
            )
            cost = onerous.unexpired_cost(period, assumptions, unearned, cover)
            losses, expenses, revenue = cost.claims, expenses + cost.expenses, revenue - cost.refunds
        elif not losses:
            unknown.append(terms.group)
            continue
        amounts = {"losses": losses, "expenses": expenses, "revenue": revenue}
        sums.add(
            figures.key(terms), {name: round_to_minor(x * figures.closing_rate(period)) for name, x in amounts.items()}
        )
    if unknown:
        warn(
            NoticeCode.LEFT_OUT,
            f"Left out {listed(unknown)}: no expected claims or assumptions for the unexpired cover.",
        )
    rows = [
        (
            to_date(day),
            *key,
            *(figures.money(row[x], key[-1]) for x in ("losses", "expenses", "revenue")),
            (row["losses"] + row["expenses"]) / row["revenue"],
        )
        for key, row in sums.sorted()
        if row["revenue"] > 0
    ]
    return frame(
        rows, ("date", *figures.by, "currency", "losses", "expenses", "remaining_revenue", "loss_ratio"), "loss-ratio"
    )
