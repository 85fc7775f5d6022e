"""The history of an excess of loss that is taken on: what `large_claims` says that it had recovered by then."""

from collections import defaultdict

from ledger.domain.accident_periods import accident_year
from ledger.domain.dates import Day
from ledger.domain.money import round_to_minor
from ledger.domain.terms import Terms
from ledger.services.catalogue import Catalogue
from ledger.services.large_claims import large_claims_of
from projections.claims_history.history import ByAccidentYear, ClaimsHistory
from projections.layer_recoveries import recoveries_by_claim


def layer_history(catalogue: Catalogue, treaty: Terms) -> ClaimsHistory:
    year_end = catalogue.settings.year_end
    claims = large_claims_of(catalogue, treaty.group, treaty.first_day_in_book)
    if not claims:
        return ClaimsHistory()
    last_days = {int(accident_year(claim.date, year_end)): claim.date for claim in claims}

    def recovered(day: Day, with_outstanding: bool) -> ByAccidentYear:
        sums: defaultdict[int, float] = defaultdict(float)
        for claim, paid, outstanding, _ in recoveries_by_claim(catalogue, treaty.group, day):
            sums[int(accident_year(claim.incurred, year_end))] += paid + outstanding if with_outstanding else paid
        return {year: round_to_minor(amount * 10**treaty.decimals) for year, amount in sums.items() if amount}

    return ClaimsHistory(
        paid=recovered(treaty.first_day_in_book, with_outstanding=False),
        ultimates={year: recovered(day, with_outstanding=True) for year, day in last_days.items()},
        has_payments=True,
    )
