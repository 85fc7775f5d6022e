"""Loading inputs: everything in a load is checked and stored, or nothing is.

The files are read before the book is opened, so that a slow read keeps nobody waiting. `storing` then takes the drafts
through the checks and into the transaction, and `versions` decides what each one changes. `control_totals` adds up what
the book holds of them, and `row_proof` accounts for every row that was read. `made_groups` keeps the groups that are
made from portfolios in step, and `allocation_trial` shares out the portfolios' amounts as a close would.

A load may not change a closed period. Restating and the plans of what-ifs store their inputs in the same way,
and decide for themselves what to do about closes.
"""

from collections.abc import Iterable, Mapping

from ledger.domain.dates import NO_DATE, iso
from ledger.domain.errors import Problem, counted, listed
from ledger.domain.input_names import in_words
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.records import Record, TableName
from ledger.inputs.comparison import RowCounts
from ledger.inputs.drafts import Reading
from ledger.inputs.late_treaty import LATE_TREATY
from ledger.inputs.options import ReadOptions, Source
from ledger.inputs.problems import Problems
from ledger.services.input_reach import groups_reached_directly
from ledger.services.load.control_totals import ControlTotal
from ledger.services.load.storing import StoredReading, store_reading
from ledger.storage.store import Store

__all__ = ["ControlTotal", "StoredReading", "load", "read_sources", "refuse_closed_periods", "store_reading"]

# What to do with news of a closed period, in the tables that --late is not for.
# A portfolio's amount is shared by the weights of its day, and a triangle's cell follows the one before it.
_INSTEAD_OF_LATE: dict[str, str] = {
    TableName.ALLOCATIONS: "--late is only for `actuals`: give a late amount a date in the open period.",
    TableName.TRIANGLES: "--late is only for `actuals`: put a late payment in the triangle's next diagonal.",
    TableName.CONTRACTS: "If it is new information, load it without --replace, and with no earlier booking_date.",
    TableName.CLAIMS: "If the review came too late for its close, bring it up to a day in the open period.",
    TableName.ASSUMPTIONS: "If they are new information, give them a date in the open period.",
    TableName.LARGE_CLAIMS: "If it is new information, give it a `date` in the open period, and its real `incurred`.",
}


def load(
    store: Store,
    sources: Iterable[Source],
    options: ReadOptions,
    *,
    replace: bool = False,
    withdraw: bool = False,
    check: bool = False,
    late: bool = False,
) -> list[ControlTotal]:
    """`replace` allows stored values to change, `withdraw` takes the inputs out instead, and `check` stores nothing.

    `late` books in the open period the new actuals that are dated in a closed one.
    """
    reading = read_sources(sources, options)
    with store.write("load", create=not withdraw, dry_run=check) as transaction:
        last_close = transaction.book.last_close
        stored = store_reading(transaction, reading, replace=replace, withdraw=withdraw, settled=last_close, late=late)
        refuse_closed_periods(stored)
    _notify_counts(stored.counts, withdraw)
    stored.proof.tell()
    if stored.late_actuals:
        notify(NoticeCode.ACTUALS_LATE, stored.late_actuals)
    if check:
        notify(NoticeCode.NOTHING_STORED, "The inputs are valid. Nothing was stored.")
    return stored.control_totals


def read_sources(sources: Iterable[Source], options: ReadOptions) -> Reading:
    from ledger.inputs.reading import read  # only a command that reads files waits for pyarrow to be imported

    return read(sources, options)


def refuse_closed_periods(stored: StoredReading) -> None:
    last_close = stored.after.view.book.last_close
    if last_close == NO_DATE:
        return
    problems = Problems()
    for change in stored.changes:
        first_days = groups_reached_directly(change, stored.before, stored.after)
        closed = [group for group, first_day in first_days.items() if first_day <= last_close]
        if not closed:
            continue
        record = change.record
        label = in_words(record.table, record.owner, record.key)
        whose = "" if record.owner else f" for {listed(closed)}"
        message = f"the {label} would change a closed period{whose}: the last close is {iso(last_close)}"
        remedy = f"Use `ifrs17 restate PATH --reason TEXT`. {_INSTEAD_OF_LATE.get(record.table, '')}".strip()
        if _is_of_a_new_treaty(record, stored):
            remedy = LATE_TREATY
        problems.add(change.draft.problem(message, remedy) if change.draft else Problem(message, remedy))
    problems.refuse_if_any()


def _is_of_a_new_treaty(record: Record, stored: StoredReading) -> bool:
    is_new = record.owner in stored.after.treaties and record.owner not in stored.before.treaties
    return is_new and record.table in (TableName.GROUPS, TableName.TREATY_TERMS)


def _notify_counts(counts_by_table: Mapping[str, RowCounts], withdraw: bool) -> None:
    changed = "withdrawn" if withdraw else "replaced"
    for table, counts in counts_by_table.items():
        outcomes = {"new": counts.added, changed: counts.changed, "unchanged and skipped": counts.unchanged}
        phrases = [f"{counted(rows, 'row')} {outcome}" for outcome, rows in outcomes.items() if rows]
        notify(NoticeCode.LOADED, f"{table}: {', '.join(phrases)}.")
