"""What a load of contracts may not leave in the book, however its rows are split among files and loads."""

from collections.abc import Collection, Iterator

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, MONTHS, NO_DATE, Day, add_months, iso
from ledger.domain.errors import Problem, counted
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns
from ledger.inputs.drafts import first_few
from ledger.inputs.extracts.arrays import NONE, begins_a_run, marked, paired
from ledger.inputs.extracts.columns import AMOUNTS, COVER, REVISION, STATE, differ, only
from ledger.inputs.extracts.extract import Extract
from ledger.inputs.extracts.matching import overlapping_neighbours
from ledger.inputs.extracts.register import SOURCE
from ledger.inputs.extracts.sorting import rows_of_portfolios
from ledger.inputs.stored_table import BookInputs
from ledger.valuation.contract_history import BOOKING_DATE, TERM
from ledger.valuation.contracts import issue_dates

_A_YEAR = MONTHS["year"]


def beyond_a_cohort(extract: Extract, book: BookInputs) -> Iterator[Problem]:
    """No group has contracts issued more than a year apart (22). One that has them already may get no wider."""
    register = extract.register
    firsts = records.take(extract.brought, extract.brought[REVISION] == 1)
    if not records.length(firsts):
        return
    issued = issue_dates(firsts)
    groups_before, issued_before = _issue_dates(register.stored_rows, register.stored_terms)
    groups_after, issued_after = _issue_dates(register.rows, register.terms)
    for place in np.unique(firsts["group"]).tolist():
        terms = book.groups[register.groups[place]]
        now = issued_after[groups_after == place]
        if terms.cohort_exemption or now.max() <= add_months(now.min(), _A_YEAR):
            continue
        was = issued_before[groups_before == place]
        is_here = firsts["group"] == place
        is_late = is_here & (issued > was.max(initial=NO_DATE)) & (issued > add_months(now.min(), _A_YEAR))
        is_early = is_here & (issued < was.min(initial=FOREVER)) & (add_months(issued, _A_YEAR) < now.max())
        is_blamed = is_late if is_late.any() else is_early
        message = f"is over a year {'after' if is_late.any() else 'before'} the group's "
        message += f"first, {iso(now.min())} (22)" if is_late.any() else f"last, {iso(now.max())} (22)"
        remedy = "Use another group. A mid-term adjustment keeps its contract's number, or its issue_date."
        for index in first_few(is_blamed):
            name = "issue_date" if issued[index] == firsts["issue_date"][index] else "start_date"
            yield extract.lines.problem(extract.line_of(firsts)[index], message, remedy, name, iso(issued[index]))
        if not is_blamed.any():
            warn(
                NoticeCode.COHORT_BEYOND_A_YEAR,
                f"{terms.group}: its contracts were issued more than a year apart (22). Put the later ones in "
                "another group, or set cohort_exemption.",
            )


def _issue_dates(rows: Columns, terms: Columns) -> tuple[np.ndarray, np.ndarray]:
    """Each term's group, and its day of issue."""
    is_first = begins_a_run(rows[TERM])
    found = only(terms, ("group", "issue_date"), rows[TERM][is_first]) | {"start_date": rows["start_date"][is_first]}
    return found["group"], issue_dates(found)


def taken_on_too_late(extract: Extract, book: BookInputs, last_close: Day) -> Iterator[Problem]:
    """A portfolio's first contracts are no late news if it was to be taken on with them at a day that is closed."""
    register = extract.register
    firsts = records.take(extract.brought, extract.brought[REVISION] == 1)
    in_the_book = {book.groups[group].portfolio for group in register.instalments}
    for portfolio, policies in rows_of_portfolios(book.view).items():
        take_on = int(policies.get("take_on_date", FOREVER))
        if take_on > last_close or portfolio in in_the_book:
            continue
        is_made_from_it = [
            name in book.groups and book.groups[name].portfolio == portfolio and name in extract.sorter.groupings
            for name in register.groups
        ]
        is_history = np.array(is_made_from_it, bool)[firsts["group"]] & (firsts["start_date"] <= take_on)
        is_history &= extract.listings[BOOKING_DATE][firsts[SOURCE]] == NO_DATE
        for line in extract.lines.first_of(extract.line_of(firsts)[is_history])[:1]:
            message = f"is taken on at {iso(take_on)}, which is closed"
            remedy = "Use `ifrs17 restate PATH --reason TEXT`, or give it a take_on_date in the open period."
            yield extract.lines.problem(line, message, remedy, "portfolio", portfolio)


def latest_of_changed_numbers(extract: Extract) -> Columns:
    """The latest row of every term of the contract numbers that the load changes, with a line that changes it."""
    register = extract.register
    numbers = register.terms["number"]
    is_left = register.last >= register.first
    has_several = np.bincount(numbers[is_left], minlength=register.code_count) > 1
    is_changed = marked(register.code_count, extract.brought["number"])
    terms = np.flatnonzero(is_left & (has_several & is_changed)[numbers])
    lines = np.full(register.term_count, NONE)
    lines[extract.brought[TERM]] = extract.line_of(extract.brought)
    latest = only(register.rows, (*STATE, TERM), register.last[terms]) | {"line": lines[terms]}
    return latest | only(register.terms, ("number", "contract", "group"), terms)


def overlapping_terms(extract: Extract) -> Iterator[Problem]:
    """The same cover would be earned twice, and no later row could say which of the two it meant."""
    latest = latest_of_changed_numbers(extract)
    pairs = overlapping_neighbours(latest["number"], latest, np.arange(records.length(latest)))
    earlier, later = pairs
    for index in first_few(np.maximum(latest["line"][earlier], latest["line"][later]) != NONE):
        other, blamed = sorted((earlier[index], later[index]), key=lambda place: latest["line"][place])
        start, end, _ = (latest[name][other] for name in COVER)
        message = f"would overlap its own term from {iso(start)} to {iso(end)}"
        remedy = "Correct its dates, or give the other term too, with its new end_date or its cancellation_date."
        yield extract.lines.problem(latest["line"][blamed], message, remedy, "contract", latest["contract"][blamed])


def repeated_in_other_sheets(extract: Extract) -> tuple[np.ndarray, np.ndarray]:
    """The listings of a term that a later sheet gives too, with nothing to say which is newer; and those later ones."""
    listings = extract.listings
    if len(extract.lines.origins) == 1:
        return np.zeros(0, int), np.zeros(0, int)
    keys = paired(listings[TERM], listings[BOOKING_DATE])
    order = np.lexsort([listings["sheet"], listings[REVISION], keys])
    later = np.flatnonzero(~begins_a_run(keys[order], listings[REVISION][order]))
    return order[later - 1], order[later]


def sheets_that_disagree(extract: Extract, is_correction: bool) -> Iterator[Problem]:
    """Successive snapshots may differ. Corrections may not, and the vehicles of one contract belong in one sheet."""
    lines, listings = extract.lines, extract.listings
    earlier, later = repeated_in_other_sheets(extract)
    if not len(later):
        return
    these, those = only(listings, STATE, later), only(listings, STATE, earlier)
    remedy = "Keep one, or add them up: only rows of one sheet are added."
    for name in STATE if is_correction else ():
        for index in first_few(differ(these, those, [name])):
            column = lines.table.column(name)
            other = lines.place_of(listings["line"][earlier[index]])
            message = f"differs from {column.shown(those[name].item(index))} in {other}"
            yield lines.problem(
                listings["line"][later[index]], message, remedy, name, column.shown(these[name].item(index))
            )

    firsts = np.flatnonzero(begins_a_run(extract.statements.listing_of_line))
    details = np.add.reduceat(lines.fingerprints[extract.statements.lines].astype(np.uint64), firsts)
    numbering = lines.numbering[listings["sheet"]]
    are_other_things = (numbering[later] > 0) & (numbering[later] == numbering[earlier])
    are_other_things &= (details[later] != details[earlier]) & listings["is_stored"][earlier]
    for index in first_few(are_other_things & ~differ(these, those, AMOUNTS)):
        other = lines.place_of(listings["line"][earlier[index]])
        message = f"has the amount of {other}, but differs in a column that is not read"
        yield lines.problem(listings["line"][later[index]], message, remedy)


def goes_back(extract: Extract) -> bool:
    """Whether all that the load does is to return contracts to states that they had before their latest."""
    register = extract.register
    before, after, _ = extract.change
    if not records.length(after) or after[TERM].max() >= records.length(register.stored_terms):
        return False
    if (extract.listings[BOOKING_DATE][extract.listings["is_stored"]] != NO_DATE).any():
        return False
    was = np.flatnonzero(np.roll(before[REVISION] == 1, -1))[np.cumsum(before[REVISION] == 1) - 1]
    had_latest = _first_revision_like(before, only(before, STATE, was))
    had_new = _first_revision_like(before, only(register.rows, STATE, register.last[before[TERM]]))
    return bool((had_new < had_latest).all())


def _first_revision_like(rows: Columns, states: Columns) -> np.ndarray:
    """For each term among the rows."""
    revisions = np.where(differ(rows, states, STATE), FOREVER, rows[REVISION])
    return np.minimum.reduceat(revisions, np.flatnonzero(rows[REVISION] == 1))


def older_snapshot(extract: Extract, digests_loaded: Collection[str]) -> Iterator[Problem]:
    """For a load that `goes_back`. One contract may well be reinstated by the very file that first brought it."""
    stored = records.take(extract.listings, extract.listings["is_stored"])
    origins = [extract.lines.origins[sheet] for sheet in np.unique(stored["sheet"]).tolist()]
    count = records.length(stored)
    if count > 1 and all(origin.digest and origin.digest in digests_loaded for origin in origins):
        message = f"was loaded before, and would undo what has since changed in {counted(count, 'contract')}"
        remedy = "Load the latest extract. If they really are as they were again, give their rows a booking_date."
        yield origins[0].problem(message, remedy)
