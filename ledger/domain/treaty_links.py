"""From the rows of `treaty_terms` to the groups that each treaty may cover, and the large claims that it reads.

A link says only that a group may have cover in the treaty's term. How much it has is found at each close, from what is
known by then, so neither a new group nor a late contract changes what an earlier close saw.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ledger.domain.dates import FOREVER, Day, to_date
from ledger.domain.records import Cell, Record
from ledger.domain.terms import Model, Terms
from ledger.domain.treaties import Cession, TreatyTerms


def treaties_from(rows: Iterable[tuple[Record, Mapping[str, Cell]]]) -> dict[str, TreatyTerms]:
    portfolios: dict[str, list[str]] = defaultdict(list)
    first_rows: dict[str, Mapping[str, Cell]] = {}
    for record, row in sorted(rows, key=lambda found: (found[0].owner, found[0].key)):
        portfolios[record.owner] += filter(None, record.key)
        first_rows.setdefault(record.owner, row)
    return {
        treaty: TreatyTerms.model_validate({**row, "portfolios": portfolios[treaty]})
        for treaty, row in first_rows.items()
    }


def portfolio_cessions(
    name: str, treaty: TreatyTerms, groups: Mapping[str, Terms], derecognised: Mapping[str, Day]
) -> dict[str, Cession]:
    """By underlying group."""
    if not treaty.portfolios or name not in groups:
        return {}
    held = groups[name]
    cession = treaty.cession
    first_day = min(treaty.start_date, held.recognition_date)
    return {
        group: cession
        for group, terms in groups.items()
        if terms.portfolio in treaty.portfolios
        and not terms.is_held
        and derecognised.get(group, FOREVER) >= first_day
        and _may_have_cover_in_term(terms, treaty, held)
    }


def _may_have_cover_in_term(group: Terms, treaty: TreatyTerms, held: Terms) -> bool:
    if _begins_after(group, treaty.end_date):
        return False
    # A group's contracts may outlast its coverage_end, which is only nominal.
    may_go_on = group.model is Model.PAA and group.currency == held.currency and group.approach is None
    return may_go_on or group.coverage_end >= treaty.start_date


def _begins_after(group: Terms, day: Day) -> bool:
    """A group that is reported late may be recognised after cover of its cohort began."""
    if group.is_taken_on or min(group.recognition_date, group.first_day_of_cover) <= day:
        return False
    return not group.cohort.isdecimal() or int(group.cohort) > to_date(day).year


def quota_shares_on(portfolio: str, treaties: Mapping[str, TreatyTerms]) -> dict[str, TreatyTerms]:
    return {
        name: treaty
        for name, treaty in treaties.items()
        if portfolio in treaty.portfolios and not treaty.is_excess_of_loss
    }


def layers_on(portfolio: str, treaties: Mapping[str, TreatyTerms]) -> list[str]:
    return [name for name, treaty in treaties.items() if portfolio in treaty.portfolios and treaty.is_excess_of_loss]


def readers_of_large_claims(portfolio: str, treaties: Mapping[str, TreatyTerms]) -> list[str]:
    return [name for name, treaty in treaties.items() if portfolio in treaty.portfolios and treaty.reads_large_claims]
