"""The groups' parts of their portfolio's history, and a quota share's part of theirs."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ledger.domain.money import apportion, round_to_minor
from ledger.domain.terms import Terms
from ledger.domain.treaties import Cession
from ledger.services.catalogue import Catalogue
from ledger.valuation.actuals import Actuals, by_accident_year
from projections.claims_history.history import ByAccidentYear, ClaimsHistory


def shared_among_groups(
    catalogue: Catalogue, groups: Sequence[Terms], history: ClaimsHistory, payments: Mapping[str, Actuals]
) -> dict[str, ClaimsHistory]:
    if len(groups) == 1:
        return {groups[0].group: history}
    years = {*history.paid, *(year for amounts in history.ultimates.values() for year in amounts)}
    weights = _weights(catalogue, groups, years, payments)

    def part(amounts: ByAccidentYear, index: int) -> ByAccidentYear:
        return {year: apportion(amount, weights[year])[index] for year, amount in amounts.items()}

    return {
        terms.group: history._replace(
            paid=part(history.paid, index),
            ultimates={year: part(amounts, index) for year, amounts in history.ultimates.items()},
        )
        for index, terms in enumerate(groups)
    }


def _weights(
    catalogue: Catalogue, groups: Sequence[Terms], years: set[int], payments: Mapping[str, Actuals]
) -> dict[int, list[float]]:
    """By accident year: each group's own payments, or else its claims at its first close. The oldest has any other."""
    year_end = catalogue.settings.year_end
    names = [terms.group for terms in groups]
    own = [payments.get(name, Actuals.joined([])) for name in names]
    paid = [by_accident_year(each.incurred, each.amount, year_end) for each in own]
    booked = _claims_at_first_close(catalogue, groups)
    oldest = min(groups, key=lambda terms: (terms.first_day_of_cover, terms.coverage_end))

    weights = {}
    for year in years:
        candidates = (
            [abs(of_group.get(year, 0.0)) for of_group in paid],
            [float(abs(booked[name][year])) for name in names],
            [float(terms is oldest) for terms in groups],
        )
        weights[year] = next(filter(any, candidates))
    return weights


def _claims_at_first_close(catalogue: Catalogue, groups: Sequence[Terms]) -> dict[str, Counter[int]]:
    """By group and accident year: what was paid since they entered the book, and what was outstanding."""
    view = catalogue.view
    first_close = view.book.close_after(max(terms.first_day_in_book for terms in groups) - 1)
    booked: dict[str, Counter[int]] = {terms.group: Counter() for terms in groups}
    for name, summary in view.summaries(first_close, booked).items():
        for year, amount in (*summary.claims_paid.items(), *summary.claims_outstanding.items()):
            booked[name][int(year)] += amount
    return booked


def ceded_histories(
    catalogue: Catalogue, treaty: Terms, histories: Mapping[str, ClaimsHistory]
) -> Iterator[ClaimsHistory]:
    """A quota share's part of the history of each group that it derives its cash flows from."""
    cessions = catalogue.cessions[treaty.group]
    derived_from = [catalogue.groups[group] for group in cessions if cessions[group].derive and group in histories]
    booked = _claims_at_first_close(catalogue, [treaty, *derived_from]) if derived_from else {}
    ceded = booked.pop(treaty.group, Counter())

    def share_of(amounts: ByAccidentYear, cession: Cession) -> ByAccidentYear:
        shares = dict.fromkeys(amounts, cession.share)
        if cession.term is not None:  # it covers as much of an accident year as it took of its reserves
            gross = {year: sum(of_group[year] for of_group in booked.values()) for year in amounts}
            shares = {year: ceded[year] / gross[year] for year in amounts if gross[year] and ceded[year]}
        return {year: round_to_minor(amounts[year] * share) for year, share in shares.items()}

    for terms in derived_from:
        history = histories[terms.group]
        cession = cessions[terms.group]
        yield history._replace(
            paid=share_of(history.paid, cession),
            ultimates={year: share_of(amounts, cession) for year, amounts in history.ultimates.items()},
        )
