"""What an excess of loss had recovered of each large claim on a day. No close holds that, but the inputs do."""

from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.large_claims import LargeClaim, as_they_stood
from ledger.services.catalogue import Catalogue
from ledger.services.large_claims import large_claims_of
from ledger.valuation.excess_of_loss import in_layer


class Recovery(NamedTuple):
    """Undiscounted, in major units."""

    claim: LargeClaim
    paid: float  # as it has fallen due
    outstanding: float
    reinstatement_premium: float  # on both


def recoveries_by_claim(catalogue: Catalogue, treaty: str, day: Day) -> list[Recovery]:
    """Limited cover goes first to what has been paid, and then to what is outstanding, in the order of the losses."""
    layer = catalogue.treaties[treaty]
    claims = as_they_stood(large_claims_of(catalogue, treaty, day), day)
    paid = in_layer(np.array([claim.paid * claim.retained for claim in claims]), layer)
    cost = in_layer(np.array([claim.cost * claim.retained for claim in claims]), layer)
    used = np.cumsum([0.0, *paid, *(cost - paid)])

    reinstatable = layer.limit * layer.reinstatements if layer.reinstatements else 0.0
    recovered = layer.share * np.diff(np.minimum(used, layer.limit + reinstatable)).reshape(2, -1)
    reinstated = np.diff(np.minimum(used, reinstatable)).reshape(2, -1).sum(axis=0)
    price = layer.reinstatement_price * reinstated / layer.limit
    return list(map(Recovery, claims, recovered[0].tolist(), recovered[1].tolist(), price.tolist()))
