"""Which groups a change of inputs reaches, and from which day."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.records import Record
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Draft
from ledger.services.catalogue import Catalogue

_DRIVE_ALLOCATIONS = ("groups", "drivers", "contracts", "claims", "triangles", "actuals", "derecognitions")


class Changed(NamedTuple):
    record: Record
    since: Day
    draft: Draft | None
    is_new: bool


def reached(change: Changed, before: Catalogue, after: Catalogue) -> dict[str, Day]:
    """The groups that one change bears on directly, by the first close that it can alter."""
    record, groups = change.record, before.groups | after.groups if not change.record.owner else {}
    since = max(change.since, record.first_day)
    if record.owner:
        versions = [c.groups[record.owner] for c in (before, after) if record.owner in c.groups]
        enters = min(terms.first_day_in_book for terms in versions)
        if record.table == "reinsurance":
            underlying = after.groups.get(record.key[0]) or before.groups[record.key[0]]
            return {record.owner: max(enters, underlying.first_day_in_book)}
        if record.table == "groups" and len(versions) == 2 or record.table == "groups" and not record.digest:
            paid_early = [r.first_day for r in after.view.records(["actuals"], [record.owner]) if r.first_day < enters]
            return {record.owner: min([enters, *_closed_from(before, record.owner, paid_early)])}
        early = record.table == "actuals" and versions[-1].approach != "full_retrospective"
        return {record.owner: since if early else max(since, enters)}
    name = record.key[0] if record.key else ""
    users: Iterable[Terms] = ()
    if record.table in ("curves", "curve_rules"):
        users = _curve_users(record, since, after, groups.values())
    elif record.table == "fx" and after.settings.get("reporting_currency", name) != name:
        return {terms.group: since for terms in groups.values() if terms.currency == name}
    elif record.table == "allocations":
        users = (terms for terms in groups.values() if terms.portfolio == name)
    elif record.table == "patterns" and not change.is_new:
        found = after.view.contents(after.view.records(["claims", "assumptions"]))
        owners = {r.owner for r, columns in found if name in columns.get("pattern", ())}
        users = (terms for terms in groups.values() if terms.season == name or terms.group in owners)
    elif record.table == "settings":
        policies = [(c.settings.get("reporting_currency"), c.settings.get("fx_flows")) for c in (before, after)]
        if policies[0] != policies[1]:
            own = [terms for terms in groups.values() if any(p[0] not in (None, terms.currency) for p in policies)]
            return {terms.group: NO_DATE for terms in own}
    return {terms.group: max(since, terms.first_day_in_book) for terms in users}


def _closed_from(catalogue: Catalogue, group: str, days: list[Day]) -> Iterator[Day]:
    """The closes at which a group already carried an acquisition asset."""
    for close in catalogue.view.book.closes if days else ():
        if close >= min(days) and catalogue.view.closings(close, [group]):
            yield close


def _curve_users(record: Record, since: Day, catalogue: Catalogue, groups: Iterable[Terms]) -> Iterator[Terms]:
    market, name = catalogue.market, record.key[0]
    later = [day for day in market.curves.get(name, ()) if day > since]
    until = min(later, default=FOREVER) if record.table == "curves" else FOREVER
    for terms in groups:
        names = {terms.curve, terms.accretion_curve, terms.crediting_curve}
        first_used = terms.recognition_date if terms.locked_in_date is None else terms.locked_in_date
        if terms.model == "PAA" and terms.oci != "no":
            first_used = NO_DATE  # claims taken on use the curves of their own dates
        if name in names | {market.base_of(used) for used in names} and first_used < until:
            yield terms


def affected(changes: list[Changed], before: Catalogue, after: Catalogue) -> dict[str, Day]:
    """Every group reached: directly, through an allocation, or through a treaty."""
    since: dict[str, Day] = {}

    def add(found: dict[str, Day]) -> None:
        for group, day in found.items():
            since[group] = min(day, since.get(group, FOREVER))

    allocating = {record.key[0] for record in after.view.records(["allocations"], [""])}
    for change in changes:
        add(found := reached(change, before, after))
        if allocating and change.record.table in (*_DRIVE_ALLOCATIONS, "patterns"):
            for group, day in found.items():
                portfolios = {c.groups[group].portfolio for c in (before, after) if group in c.groups} & allocating
                add({name: day for name, terms in after.groups.items() if terms.portfolio in portfolios})
    for held, links in after.links.items():
        if days := [since[name] for name in links if name in since]:
            add({held: max(min(days), after.groups[held].first_day_in_book)})
    return since
