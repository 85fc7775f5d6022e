"""Journal entries: each posting as a debit and a credit, under the general ledger's accounts if it has any."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import select

from ledger.domain import records
from ledger.domain.dates import Day, iso, to_date
from ledger.domain.errors import Refused, listed
from ledger.domain.money import to_decimal
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import Terms
from ledger.measurement.movements import BOOKED_ELSEWHERE, MOVEMENTS
from ledger.storage.snapshots import inputs
from projections import postings, trail
from projections.accounts import ACCOUNTS, BY_SIDE
from projections.figures import Figures
from projections.postings import Posting
from projections.sums import Sums
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("entry", "date", "group", "account", "debit", "credit", "currency", "description", "position")


class Line(NamedTuple):
    entry: int
    day: Day
    group: str
    account: str
    amount: int  # a debit positive
    currency: str
    decimals: int
    description: str
    position: int
    gl_account: str
    gl_name: str


class Chart:
    """The table `accounts`: of the rows that fit a group, the one that names the most dimensions applies."""

    def __init__(self, figures: Figures) -> None:
        found = figures.view.contents(figures.view.records(["accounts"]))
        self.figures, self.rows = figures, [row for _, columns in found for row in records.rows(columns)]
        self.unmapped: dict[str, set[str]] = {}
        self._known: dict[tuple[int, str], tuple[str, str]] = {}

    def map(self, terms: Terms, account: str) -> tuple[str, str]:
        if self.rows and (id(terms), account) not in self._known:
            self._known[id(terms), account] = self._find(terms, account)
        return self._known.get((id(terms), account), ("", ""))

    def _find(self, terms: Terms, account: str) -> tuple[str, str]:
        fitting: dict[int, set[tuple[str, str]]] = {}
        for row in self.rows:
            conditions = {
                name: value for name, value in row.items() if name not in ("account", "gl_account", "gl_name")
            }
            if row["account"] == account and all(
                self.figures.dimensions.value(terms, n) == v for n, v in conditions.items()
            ):
                name = row.get("gl_name") or (ACCOUNTS[account].name if account in ACCOUNTS else account)
                fitting.setdefault(len(conditions), set()).add((row["gl_account"], name))
        if not fitting:
            self.unmapped.setdefault(account, set()).add(terms.group)
            return "", ""
        best = sorted(fitting[max(fitting)])
        if len({code for code, _ in best}) > 1:
            codes = " and ".join(code for code, _ in best)
            raise Refused(f"`accounts` maps {account} of {terms.group} to both {codes}. Add a row that settles it.")
        return best[0]

    def refuse_unmapped(self) -> None:
        if self.unmapped:
            lines = [f"  {account}, for {listed(sorted(groups))}" for account, groups in sorted(self.unmapped.items())]
            raise Refused(
                "\n".join(["The table `accounts` does not map these accounts; add them and load it:", *lines])
            )


class Journal:
    def __init__(self, figures: Figures) -> None:
        self.figures, self.view, self.chart = figures, figures.view, Chart(figures)

    @cached_property
    def _versions(self) -> dict[str, list[tuple[int, Terms]]]:
        """Every version of the groups that were restated or withdrawn: an entry keeps the terms it was made under."""
        query = select(inputs.c.owner, inputs.c.position, inputs.c.digest).order_by(inputs.c.position)
        found: dict[str, list[tuple[int, str]]] = {}
        for owner, *version in self.view.connection.execute(
            query.where(inputs.c.table_name == "groups", inputs.c.position <= self.view.position)
        ):
            found.setdefault(owner, []).append((version[0], version[1]))
        changed = {name: [(at, digest) for at, digest in v if digest] for name, v in found.items() if len(v) > 1}
        blobs = self.view.blobs(digest for versions in changed.values() for _, digest in versions)
        current = self.figures.catalogue.groups

        def terms(name: str, digest: str) -> Terms:
            transition = current[name].transition if name in current else {}
            return Terms.from_row(name, next(records.rows(records.decode(blobs[digest]))), transition)

        return {name: [(at, terms(name, digest)) for at, digest in versions] for name, versions in changed.items()}

    def _reversals(self, found: list[Posting]) -> dict[int, int]:
        """For each reversal, where its command began."""
        c, first = trail.table.c, min((posting.position for posting in found), default=0)
        query = select(c.position, c.change).where(c.event == "Reversed", c.position >= first)
        return dict(self.view.connection.execute(query).tuples().all())

    def lines(self, after: Day, through: Day, since: int = 0) -> list[Line]:
        figures, lines = self.figures, []
        filtered = figures.selection.is_filtered
        found = postings.postings(self.view, after, through, figures.groups if filtered else None, since)
        reversals = self._reversals(found)
        for day, group, position, name, step, amount, translated in found:
            amount = translated if figures.selection.translate else amount
            if name in BOOKED_ELSEWHERE or not amount:
                continue
            if versions := self._versions.get(group):
                terms = versions[bisect_left([at for at, _ in versions], reversals.get(position, position)) - 1][1]
            else:
                terms = figures.catalogue.groups[group]
            movement, currency = MOVEMENTS[name], figures.currency(terms)
            decimals = figures.decimals[currency] if figures.selection.translate else terms.decimals
            text = "Reversal: " * (position in reversals) + movement.description + (f" ({step})" if step else "")
            sides = [(movement.debit, amount), (movement.credit, -amount)]
            for account, signed in sides if amount > 0 else sides[::-1]:
                code = BY_SIDE[terms.side][account].code
                mapped = self.chart.map(terms, code)
                lines.append(Line(position, day, group, code, signed, currency, decimals, text, position, *mapped))
        self.chart.refuse_unmapped()
        return lines

    def frame(self, lines: Iterable[Line]) -> pd.DataFrame:
        mapped = ("gl_account", "gl_name") if self.chart.rows else ()
        rows = (
            (
                *(x.entry, to_date(x.day), x.group, x.account),
                *(to_decimal(max(x.amount, 0), x.decimals), to_decimal(max(-x.amount, 0), x.decimals)),
                *(x.currency, x.description, x.position, *(x[-2:] if mapped else ())),
            )
            for x in lines
        )
        return frame(rows, (*COLUMNS, *mapped), "journal")


def netted(lines: Iterable[Line], summarise: bool) -> list[Line]:
    """One entry for each date and group, by description; or, summarised, for each date and currency, by account.

    A reversal and the entry that replaces it leave only their difference.
    """
    sums = Sums()
    last: dict[tuple[Day, str, str], int] = {}
    for x in lines:
        entry = x.day, x.currency, "" if summarise else x.group
        text = "IFRS 17 subledger" if summarise else x.description.removeprefix("Reversal: ")
        sums.rows[*entry, text, x.account, x.gl_account, x.gl_name, x.decimals]["net"] += x.amount
        last[entry] = max(x.position, last.get(entry, 0))
    return [
        Line(
            last[day, currency, group],
            day,
            group,
            account,
            row["net"],
            currency,
            decimals,
            text,
            last[day, currency, group],
            *gl,
        )
        for (day, currency, group, text, account, *gl, decimals), row in sums.sorted()
        if row["net"]
    ]


def journal_lines(journal: Journal, start: Day, end: Day, summarise: bool) -> list[Line]:
    figures = journal.figures
    if start > end:
        raise Refused(f"The period ends on {iso(end)}, before it starts on {iso(start)}.")
    if end not in figures.closes:
        last = figures.last_close(end)
        warn(
            NoticeCode.ONLY_BOOKED_ENTRIES,
            "The journal holds only booked entries: "
            + (f"those up to {iso(last)}." if last >= start else "there are none."),
        )
    lines = journal.lines(start - 1, end)
    return netted(lines, True) if summarise else lines
