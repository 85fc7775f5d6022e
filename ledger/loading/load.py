"""One load: everything in it is checked and stored, or nothing is."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, iso
from ledger.domain.errors import Problem, Refused, listed
from ledger.domain.kinds import KINDS
from ledger.domain.notices import NoticeCode, progress, warn
from ledger.domain.records import Columns, Record, describe
from ledger.inputs.drafts import Draft, canonical
from ledger.inputs.reading import Reading
from ledger.inputs.tables import TABLES
from ledger.loading import completing, consistency
from ledger.loading.comparing import Difference, compare, span
from ledger.services.catalogue import Catalogue
from ledger.services.input_reach import groups_reached_directly as reached
from ledger.storage.bulk import chunks
from ledger.storage.transaction import Transaction

FIRST = ("settings", "portfolios", "groups", "transition")  # what the other tables are read against
VERSIONED = ("accounts",)  # replaced freely, since no figure depends on them
_TOTALLED = {"contracts": ("premium", "commission"), "claims": ("ultimate", "outstanding"), "triangles": ("amount",)}


class Changed(NamedTuple):
    record: Record
    since: int
    draft: Draft | None
    is_new: bool


class Control(NamedTuple):
    table: str
    kind: str
    currency: str
    rows: int
    amount: Decimal | None


@dataclass
class Load:
    tx: Transaction
    reading: Reading
    replace: bool = False
    withdraw: bool = False
    changes: list[Changed] = field(default_factory=list)
    counts: dict[str, dict[str, int]] = field(default_factory=dict)  # by table: rows added, unchanged and changed
    _totals: dict[tuple[str, str, str], list[Any]] = field(default_factory=dict)

    def run(self) -> None:
        reading, problems = self.reading, self.reading.problems
        if not problems.count and not any(reading.drafts.values()):
            raise Refused("There was nothing to load: no table with rows was found.")
        self.before = self.after = Catalogue(self.tx.at(self.tx.position))
        if not self.withdraw:
            self._store_tables(FIRST)
        if reading.failed & set(FIRST):
            problems.refuse_if_any()  # every other row would only be blamed for an unknown group
        changed = [x.draft for x in self.changes if x.draft and x.record.table == "portfolios" and not x.is_new]
        if changed or reading.drafts["contracts"]:
            portfolios = {record.key[0]: row for record, row in self.after.rows("portfolios")}
            made = {
                draft.owner: draft for draft in completing.follow_portfolios(changed, self.after.groups, portfolios)
            }
            made |= completing.sort_contracts(reading, self.after.groups, portfolios)
            if not self.withdraw:
                self._store([draft for name, draft in made.items() if (name, ()) not in reading.drafts["groups"]], True)
                self._refresh()
        groups = self.after.groups
        completing.default_causes(reading, groups)
        completing.settle_signs(reading, groups)
        for drafts in reading.drafts.values():
            for draft in drafts.values():
                for problem in consistency.check_draft(draft, groups):
                    problems.add(problem)
        problems.refuse_if_any()
        self._store_tables(tuple(name for name in TABLES if self.withdraw or name not in FIRST))
        if self.withdraw:
            self._withdraw_orphans()
        was, now = (catalogue.settings.reporting_currency for catalogue in (self.before, self.after))
        if was and was != now and (self.tx.book.closes or self.tx.book.exports):
            problems.add(Problem(f"the book has posted in {was}, so its reporting currency cannot change", "Keep it."))
        for problem in consistency.check_book(reading, self.after):
            problems.add(problem)
        problems.refuse_if_any()

    def _refresh(self, keep_groups: bool = False) -> None:
        self.tx.flush()
        stale, self.after = self.after, Catalogue(self.tx)
        if keep_groups:
            self.after.groups = stale.groups

    def _store_tables(self, tables: tuple[str, ...]) -> None:
        for table in tables:
            self._store(list(self.reading.drafts[table].values()))
        self._refresh(keep_groups=not any(self.reading.drafts[name] for name in tables if name in FIRST))

    def _store(self, drafts: list[Draft], automatic: bool = False) -> None:
        if not drafts:
            return
        table = drafts[0].table
        held = {(r.owner, r.key): r for r in self.tx.records([table.name], {draft.owner for draft in drafts})}
        orders = _step_orders(drafts, held) if table.name == "cashflows" else {}
        for done, chunk in enumerate(chunks(drafts, 500)):
            blobs: dict[str, bytes] = {}
            self.tx.groups({draft.owner for draft in chunk} - {""})
            for draft in chunk:
                columns, faults = canonical(draft)
                for fault in faults:
                    self.reading.problems.add(fault)
                if not automatic:
                    self._add_to_totals(draft)
                key = draft.owner, draft.key
                if not faults:
                    self._store_one(draft, columns, held.get(key), orders.get(key, 0), blobs, automatic)
            self.tx.keep_blobs(blobs)
            self.tx.flush()
            progress(f"Storing {table.name}", done * 500 + len(chunk), len(drafts))

    def _store_one(
        self, draft: Draft, columns: Columns, held: Record | None, order: int, blobs: dict[str, bytes], automatic: bool
    ) -> None:
        table, blob = draft.table, records.encode(columns)
        digest = records.digest_of(blob)
        if self.withdraw and held is None:
            return self.reading.problems.add(draft.problem(f"the {draft.label} is not in the book", "Leave it out."))
        if self.withdraw and not table.merged:
            difference = Difference({}, NO_DATE, changed=records.length(columns))
        elif held and held.digest == digest and not self.withdraw:
            difference = Difference(columns, unchanged=records.length(columns))
            difference.repeats_without_reference = "reference" not in columns or bool(
                (columns["reference"] == "").any()
            )
            if held.order != order:
                moved = f"the book has it as step {held.order + 1} of its date; the load, as step {order + 1}"
                difference = Difference(columns, NO_DATE, changed=records.length(columns), conflicts=[moved])
        else:
            old = self.tx.contents([held])[0][1] if held else None
            difference = compare(table, old, columns, self.withdraw)
        if not self._accepted(draft, difference, held, automatic):
            return None
        sources = draft.sources()
        if held and table.merged:
            sources = tuple(dict.fromkeys((*self.tx.events_at([held.position])[held.position].event.sources, *sources)))
        if difference.columns is not columns:
            blob = records.encode(difference.columns) if difference.columns else b""
            digest = records.digest_of(blob) if blob else ""
        blobs |= {digest: blob} if blob else {}
        record = Record(0, table.name, draft.owner, draft.key, *span(table, draft.key), order, digest)
        day = max(difference.since, record.first_day)
        if table.name == "groups":
            day = columns["recognition_date"].item(0)
        self.tx.receive(record, day, records.length(difference.columns), sources)
        return self.changes.append(Changed(record, difference.since, draft, held is None))

    def _accepted(self, draft: Draft, difference: Difference, held: Record | None, automatic: bool) -> bool:
        """Count the rows, and say whether they change the book and may do so."""
        table = draft.table
        counts = self.counts.setdefault(table.name, dict.fromkeys(("added", "unchanged", "changed"), 0))
        for name in counts:
            counts[name] += getattr(difference, name)
        if held and table.name == "actuals" and (difference.repeats_without_reference or difference.absent):
            self._warn_of_files(draft, held, difference)
        if self.withdraw and difference.added:
            self.reading.problems.add(draft.problem(f"a row of the {draft.label} is not in the book", "Leave it out."))
        if difference.conflicts and not (self.replace or automatic or table.name in VERSIONED):
            remedy = "Use --replace if the period is open, or `ifrs17 restate` if it is closed."
            if table.name == "groups" and any(name.startswith("opening_") for name in difference.columns):
                remedy = f"A group that is already in the book cannot be taken on again. {remedy}"
            for conflict in difference.conflicts:
                self.reading.problems.add(draft.problem(f"the {draft.label} differs from the book. {conflict}", remedy))
            return False
        return bool(difference.added or difference.changed)

    def _warn_of_files(self, draft: Draft, held: Record, difference: Difference) -> None:
        """Either may count cash wrongly: a new file that repeats rows, or a known file that has lost some."""
        known = self.tx.events_at([held.position])[held.position].event.sources
        names = {PureWindowsPath(source.file).name for source in known}  # which splits on either slash
        for source in draft.sources():
            name = PureWindowsPath(source.file).name
            if name not in names and difference.repeats_without_reference:
                warn(
                    NoticeCode.ACTUALS_REPEATED,
                    f"{source.file} repeats actuals without a reference that came in {known[0].file}. They were "
                    "skipped; if they are second payments, give them a reference.",
                )
            elif names == {name} and difference.absent and not name.startswith("DataFrame"):
                warn(
                    NoticeCode.ACTUALS_ABSENT,
                    f"{source.file} lacks actuals that it had before, and they stay in the book. If a row's date, kind "
                    "or reference was corrected, take the old row out with --withdraw.",
                )

    def _withdraw_orphans(self) -> None:
        """A withdrawn group takes its inputs with it."""
        gone = set(self.before.groups) - set(self.after.groups)
        for record in self.tx.records(owners=gone) if gone else ():
            self.tx.receive(record._replace(digest=""), record.first_day, 0, ())
            self.changes.append(Changed(record._replace(digest=""), NO_DATE, None, False))
        self._refresh()

    def refuse_closed_periods(self) -> None:
        last = self.tx.book.last_close
        for change in self.changes if last != NO_DATE else ():
            if groups := [name for name, day in reached(change, self.before, self.after).items() if day <= last]:
                label = describe(change.record.table, change.record.owner, change.record.key)
                whose = "" if change.record.owner else f" for {listed(groups)}"
                message = f"the {label} would change a closed period{whose}: the last close is {iso(last)}"
                remedy = "Use `ifrs17 restate PATH --reason TEXT`."
                self.reading.problems.add(
                    change.draft.problem(message, remedy) if change.draft else Problem(message, remedy)
                )
        self.reading.problems.refuse_if_any()

    def _add_to_totals(self, draft: Draft) -> None:
        """Of the rows as they were read, so that they tie to the source."""
        name = draft.table.name
        terms = self.after.groups.get(draft.owner) if name not in FIRST else None
        for part in draft.parts:
            c = part.columns
            if "kind" in c:
                kind = c["kind"].astype(np.intp)
                counts, sums = np.bincount(kind).tolist(), np.bincount(kind, c["amount"]).tolist()
                found = [(KINDS[index], count, sums[index]) for index, count in enumerate(counts) if count]
            else:
                found = [(x, len(part.rows), float(np.nansum(c[x]))) for x in _TOTALLED.get(name, ()) if x in c]
            for label, count, amount in found or [("", len(part.rows), 0.0)]:
                total = self._totals.setdefault((name, label, terms.currency if terms and label else ""), [0, []])
                total[0] += count
                total[1].append(amount)

    def control_totals(self) -> list[Control]:
        places = {terms.currency: terms.decimals for terms in self.after.groups.values()}
        return [
            Control(
                table,
                kind,
                currency,
                count,
                Decimal(f"{math.fsum(sums):.{places.get(currency, 2)}f}") if kind else None,
            )
            for (table, kind, currency), (count, sums) in self._totals.items()
        ]


def _step_orders(drafts: list[Draft], held: dict[Any, Record]) -> dict[Any, int]:
    """Steps of one date apply in file order. A load that has only some of them leaves the others' order alone."""
    dates: dict[tuple[str, str], tuple[list[Any], dict[Any, int]]] = {}
    for draft in drafts:
        if draft.key[1] != "new_business":
            dates.setdefault((draft.owner, draft.key[0]), ([], {}))[0].append((draft.owner, draft.key))
    for key, record in held.items():
        if record.key[1] != "new_business" and (record.owner, record.key[0]) in dates:
            dates[record.owner, record.key[0]][1][key] = record.order
    orders: dict[Any, int] = {}
    for loaded, known in dates.values():
        if set(known) <= set(loaded) and loaded[: len(known)] != sorted(known, key=known.__getitem__):
            known = {}
        following = max(known.values(), default=-1) + 1
        fresh = [key for key in loaded if key not in known]
        orders |= known | {key: following + index for index, key in enumerate(fresh)}
    return orders
