"""The locked-in curve: the rates at a group's initial recognition (B72(b)-(c)).

A group that takes new business over a year locks in the average of its tranches' curves, weighted by their premiums
(28, B73).
"""

from collections.abc import Sequence

from ledger.domain.estimates import LockedInTranche
from ledger.domain.kinds import PREMIUM
from ledger.domain.terms import Terms
from ledger.valuation.roll_forward import Tranche, outflows


def lock_in(so_far: Sequence[LockedInTranche], new: Sequence[Tranche], terms: Terms) -> tuple[LockedInTranche, ...]:
    locked_in = list(so_far)
    for tranche in new:
        premiums = max(tranche.nominal.item(PREMIUM), 0.0)
        if locked_in:
            locked_in.append(LockedInTranche(tranche.date, premiums))
        elif terms.is_taken_on:  # its premiums were received long ago, so what it owes stands in for them
            locked_in.append(LockedInTranche(terms.first_locked_in, max(premiums, outflows(tranche.value))))
        else:
            locked_in.append(LockedInTranche(terms.first_locked_in, premiums))
    if not locked_in:  # under the premium allocation approach, a group may have no estimate at all
        locked_in.append(LockedInTranche(terms.first_locked_in, 0.0))
    return tuple(locked_in)
