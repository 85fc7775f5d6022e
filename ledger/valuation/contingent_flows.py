"""A treaty's cash flows that depend on claims: sliding-scale and profit commissions, and reinstatement premiums.

They are part of the claims that it recovers (86(a)), and so are measured as claims, a reinstatement premium as a
negative one. Each kind's rows make an estimate with an origin of its own. A new estimate therefore replaces only the
kinds that it names, as for any other kind, and each can be valued by itself to be posted apart.
"""

from collections.abc import Sequence

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.estimates import ORIGINS_IN_A_LAYER, ORIGINS_OF_OWN_ROWS
from ledger.valuation.actuals import Actuals
from ledger.valuation.estimates import NewEstimate
from ledger.valuation.period import PeriodInputs

SIGNS = {kinds.SLIDING_COMMISSION: 1, kinds.PROFIT_COMMISSION: 1, kinds.REINSTATEMENT_PREMIUM: -1}


def origins_of(kind: kinds.Kind) -> set[str]:
    return {origins[kind] for origins in (ORIGINS_OF_OWN_ROWS, ORIGINS_IN_A_LAYER) if kind in origins}


def as_claims(rows: Actuals) -> Actuals:
    is_contingent = rows.are_among(kinds.CONTINGENT)
    if not is_contingent.any():
        return rows
    return rows._replace(
        kind=np.where(is_contingent, np.int8(kinds.CLAIM), rows.kind),
        amount=np.where(is_contingent, rows.signed(SIGNS), rows.amount),
    )


def estimates_within(loaded: Sequence[NewEstimate], inputs: PeriodInputs) -> list[NewEstimate]:
    """One for each of these kinds in each estimate. The estimate itself is read without them."""
    found = []
    for estimate in loaded:
        columns = records.decode(estimate.derived_blob or inputs.blobs[estimate.digest])
        rows = Actuals(columns["kind"], columns["date"], records.incurred_dates(columns), columns["amount"])
        for kind in filter(rows.has, kinds.CONTINGENT):
            of_kind = as_claims(rows.where(rows.kind == kind))
            apart = NewEstimate.derived(estimate.date, estimate.cause, estimate.label, of_kind, estimate.position)
            found.append(apart._replace(origin=ORIGINS_OF_OWN_ROWS[kind]))
    return found
