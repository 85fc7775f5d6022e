"""Reading the large claims of a treaty's portfolios, with what the quota shares leave of each."""

from collections.abc import Iterator

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.large_claims import LargeClaim
from ledger.domain.treaties import TreatyTerms
from ledger.domain.treaty_links import quota_shares_on
from ledger.services.catalogue import Catalogue


def large_claims_of(catalogue: Catalogue, treaty: str, close: Day) -> list[LargeClaim]:
    """Those that are known by a close, in the order of their dates. An excess of loss needs only those of its term."""
    terms = catalogue.treaties.get(treaty)
    if terms is None or not terms.reads_large_claims:
        return []
    known = sorted(_known(catalogue, terms, close), key=lambda claim: claim.date)
    return [claim for claim in known if claim.is_in_term or not terms.is_excess_of_loss]


def has_new_recoveries(catalogue: Catalogue, treaty: str, after: Day, through: Day) -> bool:
    """Whether it is an excess of loss, and one of its claims has figures that are dated in some days."""
    terms = catalogue.treaties.get(treaty)
    if terms is None or not terms.is_excess_of_loss:
        return False
    return any(claim.date > after for claim in large_claims_of(catalogue, treaty, through))


def _known(catalogue: Catalogue, treaty: TreatyTerms, close: Day) -> Iterator[LargeClaim]:
    for portfolio in treaty.portfolios:
        if portfolio not in catalogue.large_claims:
            continue
        record, columns = catalogue.large_claims[portfolio]
        quota_shares = quota_shares_on(portfolio, catalogue.treaties)
        for row in records.rows(columns):
            policy_start = int(row.get("policy_start", NO_DATE))
            incurred = int(row["incurred"])
            if int(row["date"]) <= close:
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
                    is_in_term=treaty.term.covers(policy_start, incurred),
                )
