"""What a treaty with `treaty_terms` carries from one close to the next. Amounts are signed as if it were issued."""

from collections.abc import Mapping
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.events.stored_state import StoredPart, StoredTreaty
from ledger.domain.money import MinorUnits


class ClaimsPaid(NamedTuple):
    """In major units."""

    in_all: float = 0.0
    covered: float = 0.0


class CoveredPart(NamedTuple):
    """The part of a group that falls in a treaty's term, before the treaty's share, in the group's minor units."""

    premium: float = 0.0
    earned: float = 0.0
    received: float = 0.0
    acquisition_paid: float = 0.0
    loss_component: MinorUnits = 0
    claims_paid: Mapping[Day, ClaimsPaid] = {}  # so far, by the first day of the month in which they were incurred


class CommissionTotals(NamedTuple):
    """What a sliding scale and a profit commission have come to so far."""

    claims_paid: float = 0.0  # ceded, in major units
    sliding: MinorUnits = 0  # above the minimum
    provisional: MinorUnits = 0  # the same at the provisional rate
    profit: MinorUnits = 0
    investment_component: MinorUnits = 0


class TreatyState(NamedTuple):
    parts: Mapping[str, CoveredPart] = {}  # by underlying group
    commission: CommissionTotals = CommissionTotals()
    # The account with the reinsurer, by the movement of cash that will settle each amount
    unsettled: Mapping[str, MinorUnits] = {}
    uncollected: Mapping[str, MinorUnits] = {}  # beyond that, on premium that the policyholders have yet to pay
    waiting_since: Day = NO_DATE  # the close at which it was last settled, or first had a balance


NO_TREATY_STATE = TreatyState()


def treaty_to_stored(state: TreatyState) -> StoredTreaty | None:
    if state == NO_TREATY_STATE:
        return None
    parts = {
        group: StoredPart(
            premium=part.premium,
            earned=part.earned,
            received=part.received,
            acquisition_paid=part.acquisition_paid,
            loss_component=part.loss_component,
            claims_paid=tuple((month, *paid) for month, paid in sorted(part.claims_paid.items())),
        )
        for group, part in state.parts.items()
    }
    return StoredTreaty(
        parts=parts,
        claims_paid=state.commission.claims_paid,
        sliding_commission=state.commission.sliding,
        provisional_commission=state.commission.provisional,
        profit_commission=state.commission.profit,
        investment_component=state.commission.investment_component,
        unsettled=dict(state.unsettled),
        uncollected=dict(state.uncollected),
        waiting_since=state.waiting_since,
    )


def treaty_from_stored(stored: StoredTreaty | None) -> TreatyState:
    if stored is None:
        return NO_TREATY_STATE
    parts = {
        group: CoveredPart(
            premium=part.premium,
            earned=part.earned,
            received=part.received,
            acquisition_paid=part.acquisition_paid,
            loss_component=part.loss_component,
            claims_paid={month: ClaimsPaid(in_all, covered) for month, in_all, covered in part.claims_paid},
        )
        for group, part in stored.parts.items()
    }
    commission = CommissionTotals(
        claims_paid=stored.claims_paid,
        sliding=stored.sliding_commission,
        provisional=stored.provisional_commission,
        profit=stored.profit_commission,
        investment_component=stored.investment_component,
    )
    return TreatyState(parts, commission, stored.unsettled, stored.uncollected, stored.waiting_since)
