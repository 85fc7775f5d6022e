"""Reading the large claims that an excess of loss covers, with what the quota shares leave of each."""

from collections.abc import Iterator

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.large_claims import LargeClaim
from ledger.domain.treaty_links import quota_shares_on
from ledger.services.catalogue import Catalogue


def large_claims_of(catalogue: Catalogue, treaty: str, close: Day) -> list[LargeClaim]:
    """Those of its term that are known by a close, in the order of their dates."""
    terms = catalogue.treaties.get(treaty)
    if terms is None or not terms.is_excess_of_loss:
        return []
    return sorted(_covered(catalogue, treaty, close), key=lambda claim: claim.date)


def _covered(catalogue: Catalogue, treaty: str, close: Day) -> Iterator[LargeClaim]:
    layer = catalogue.treaties[treaty]
    for portfolio in layer.portfolios:
        if portfolio not in catalogue.large_claims:
            continue
        record, columns = catalogue.large_claims[portfolio]
        quota_shares = quota_shares_on(portfolio, catalogue.treaties)
        for row in records.rows(columns):
            policy_start = int(row.get("policy_start", NO_DATE))
            incurred = int(row["incurred"])
            if int(row["date"]) <= close and layer.term.covers(policy_start, incurred):
                ceded = sum(
                    other.share
                    for name, other in quota_shares.items()
                    if other.term.covers(policy_start, incurred)
                    and incurred <= catalogue.derecognised.get(name, FOREVER)
                )
                yield LargeClaim(
                    portfolio=portfolio,
                    reference=str(row["reference"]),
                    incurred=incurred,
                    date=int(row["date"]),
                    paid=float(row["paid"]),
                    outstanding=float(row["outstanding"]),
                    retained=max(1 - ceded, 0.0),
                    position=record.position,
                )
