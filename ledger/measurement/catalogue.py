"""TRANSITIONAL."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day, parse_day
from ledger.domain.errors import Refused, nearest
from ledger.domain.kinds import CLAIM
from ledger.domain.records import Record
from ledger.domain.treaties import Cession
from ledger.domain.settings import Settings
from ledger.domain.terms import NO_TRANSITION, Terms, Transition
from ledger.measurement.market import Market
from ledger.storage.view import BookView


class Catalogue:
    def __init__(self, view: BookView) -> None:
        self.view = view

    def rows(self, table: str, owners: Collection[str] | None = None) -> list[tuple[Record, dict[str, Any]]]:
        """A table whose records are one row each."""
        found = self.view.contents(self.view.records([table], owners))
        return [(record, next(records.rows(columns), {})) for record, columns in found]

    @cached_property
    def groups(self) -> dict[str, Terms]:
        transitions = {record.owner: Transition(**row) for record, row in self.rows("transition")}
        found = sorted(self.rows("groups"), key=lambda item: item[0].owner)
        return {r.owner: Terms.from_row(r.owner, row, transitions.get(r.owner, NO_TRANSITION)) for r, row in found}

    def terms(self, group: str) -> Terms:
        if group not in self.groups:
            raise Refused(f"There is no group {group!r} in the book. {nearest(group, self.groups)}".strip())
        return self.groups[group]

    @cached_property
    def links(self) -> dict[str, dict[str, dict[str, Any]]]:
        """By held group, then by underlying group."""
        found: dict[str, dict[str, dict[str, Any]]] = {}
        for record, row in sorted(self.rows("reinsurance"), key=lambda item: item[0].key):
            found.setdefault(record.owner, {})[record.key[0]] = row
        return found

    @cached_property
    def allocating_claims(self) -> set[str]:
        found = self.view.contents(self.view.records(["allocations"], [""]))
        return {record.key[0] for record, columns in found if (columns["kind"] == CLAIM).any()}

    @cached_property
    def derecognised(self) -> dict[str, Day]:
        return {record.owner: record.first_day for record in self.view.records(["derecognitions"])}

    @cached_property
    def settings(self) -> Settings:
        return Settings(**next((row for _, row in self.rows("settings")), {}))

    @cached_property
    def cessions(self) -> dict[str, dict[str, Cession]]:
        return {held: {name: Cession(**row) for name, row in rows.items()} for held, rows in self.links.items()}

    def under(self, groups: dict[str, Terms], rate_shift: tuple[Day, float] | None = None) -> "Catalogue":
        other = Catalogue(self.view)
        other.groups = self.groups | groups
        if rate_shift:
            other.market.shift = rate_shift
        return other

    @cached_property
    def market(self) -> Market:
        market = Market(settings=self.settings.model_dump(exclude_unset=True))
        found = self.view.records(["curves", "curve_rules", "patterns", "fx"])
        names = {name for t in self.groups.values() for name in (t.curve, t.accretion_curve, t.crediting_curve)}
        for record, columns in self.view.contents(
            sorted((r for r in found if r.table != "curves"), key=lambda r: r.key)
        ):
            name = record.key[0]
            market.positions.setdefault((record.table, name), []).append(record.position)
            if record.table == "curve_rules":
                rule = next(records.rows(columns)) | {"date": parse_day(record.key[1]) if record.key[1] else NO_DATE}
                market.rules.setdefault(name, []).append(rule)
            else:
                (market.fx if record.table == "fx" else market.patterns)[name] = columns
        names |= {market.base_of(name) for name in names}
        curves = [record for record in found if record.table == "curves"]
        market.curves = {record.key[0]: {} for record in curves}
        for record, columns in self.view.contents([record for record in curves if record.key[0] in names]):
            market.curves[record.key[0]][record.first_day] = columns, record.position
        return market

    def first_day(self) -> Day:
        if not self.groups:
            raise Refused("The book has no groups yet. Load the table `groups`.")
        return min(terms.first_day_in_book for terms in self.groups.values())
