"""The journal on its way to the general ledger: as a file, as recorded batches, and reconciled afterwards."""

from __future__ import annotations

import datetime as dt
from bisect import bisect_left
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day, iso
from ledger.domain.errors import Refused, listed, nearest
from ledger.domain.money import round_to_minor
from ledger.domain.notices import NoticeCode, notify
from ledger.inputs.options import ReadOptions
from ledger.inputs.schema import Column, Table
from projections.accounts import ACCOUNTS
from projections.figures import Figures
from projections.sums import Sums
from projections.totals import account_sums
from reports.audit.trail import timestamp
from reports.journal import formats as gl_formats
from reports.journal.entries import Chart, Journal, Line, netted
from reports.render import files
from reports.render.layout import Style
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

FORMATS = ("csv", "json", "xlsx", *gl_formats.FORMATS)


def render(
    journal: Journal,
    lines: list[Line],
    format: str,
    output: Path | None,
    settings: Mapping[str, str] | None,
    layout: Path | None,
) -> bytes:
    if format not in FORMATS:
        raise Refused(f"{format!r} is not a format. {nearest(format, FORMATS)}")
    if format == "xlsx":
        from reports.render.workbook import to_xlsx

        return to_xlsx(journal.frame(lines), Style())
    if format in ("csv", "json"):
        return (files.to_csv if format == "csv" else files.to_json)(journal.frame(lines))
    changes = journal.view.book.changes
    ends = [change.last for change in changes]

    def recorded(position: int) -> dt.date:
        return changes[bisect_left(ends, position)].recorded_at.date()

    data = gl_formats.FORMATS[format](gl_formats.Export(lines, recorded, settings or {}, layout))
    return gl_formats.zipped_for_oracle(data) if format == "oracle" and output and output.suffix == ".zip" else data


def not_yet_exported(journal: Journal, summarise: bool, redate: Day | None) -> list[Line]:
    """Everything recorded since the last batch, netted. `redate` moves corrections of exported closes to that day."""
    book = journal.view.book
    after = book.exported_through
    lines = journal.lines(NO_DATE, FOREVER, since=after)
    if redate is not None and after:
        exported = journal.view.as_known_at(after).book.closes
        if exported and redate <= exported[-1]:
            raise Refused(
                f"{iso(redate)} is in a period that was already exported. Give a day after {iso(exported[-1])}."
            )
        lines = [line._replace(day=redate) if line.day in exported else line for line in lines]
    return netted(lines, summarise)


def batches(figures: Figures) -> pd.DataFrame:
    rows = [
        (
            x.batch,
            timestamp(y.stamp.recorded_at),
            y.stamp.recorded_by,
            x.format,
            x.after + 1,
            x.through,
            x.entries,
            x.digest,
        )
        for y in figures.view.book.exports
        for x in [y.event]
    ]
    columns = ("batch", "recorded_at", "recorded_by", "format", "first_position", "last_position", "lines", "digest")
    return frame(rows, columns, "batches")


TRIAL_BALANCE = Table(
    "trial_balance",
    "A trial balance from the general ledger",
    (
        Column(
            "account", "text", "The account", required=True, synonyms="gl account, account number, compte, comptenum"
        ),
        Column("name", "text", "Its name", synonyms="gl name, account name, description, libelle, comptelib"),
        Column("currency", "currency", "Needed where the book has several"),
        Column("balance", "amount", "A debit positive", synonyms="amount, solde"),
        Column("debit", "amount", "Instead of balance"),
        Column("credit", "amount", "Instead of balance"),
    ),
    one_of=("balance", "debit"),
)


def reconcile(figures: Figures, source: Any, day: Day, start: Day | None, options: ReadOptions) -> pd.DataFrame:
    """Our accounts against the general ledger's. Accounts that we never post to are none of our business."""
    from ledger.inputs.reading import read_table

    chart, sums = Chart(figures), Sums()
    for group, accounts in account_sums(figures, day, start).rows.items():
        terms = figures.groups[group]
        for account, amount in accounts.items():
            if account != "retained_earnings":
                sums.rows[chart.map(terms, account)[0] or account, figures.currency(terms)]["ours"] += amount
    chart.refuse_unmapped()
    ours = (
        {account for account, _ in sums.rows}
        | {row["gl_account"] for row in chart.rows}
        | set(() if chart.rows else ACCOUNTS)
    )
    currencies, others = {figures.currency(terms) for terms in figures.groups.values()}, []
    for row in records.rows(read_table(source, TRIAL_BALANCE, options)):
        if "currency" not in row and len(currencies) > 1:
            raise Refused("The trial balance needs a currency column, since the book has several. Or use --translate.")
        currency = row.get("currency") or min(currencies)
        if row["account"] not in ours or currency not in currencies:
            others.append(row["account"])
            continue
        balance = row.get("balance", row.get("debit", 0.0) - row.get("credit", 0.0))
        sums.rows[row["account"], currency]["theirs"] += round_to_minor(balance * 10 ** figures.decimals[currency])
    if others:
        notify(
            NoticeCode.LEFT_OUT,
            f"Left out accounts that the subledger does not post to: {listed(dict.fromkeys(others))}.",
        )
    rows = [
        (
            account,
            currency,
            *(figures.money(x, currency) for x in (row["ours"], row["theirs"], row["theirs"] - row["ours"])),
        )
        for (account, currency), row in sums.sorted()
    ]
    return frame(rows, ("account", "currency", "subledger", "general_ledger", "difference"), "reconcile")
