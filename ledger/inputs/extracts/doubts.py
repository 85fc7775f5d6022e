"""Contracts that were booked as the extract has them, though it may have meant something else.

Each doubt is raised by the load that stores the rows, and not again by every later snapshot that repeats them.
"""

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import MONTHS, NO_DATE, iso, month_start, months_of
from ledger.domain.errors import counted, listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns, TableName
from ledger.inputs import likeness
from ledger.inputs.drafts import Draft, Part
from ledger.inputs.extracts.arrays import NONE, begins_a_run, marked
from ledger.inputs.extracts.columns import AMOUNTS, COVER, REVISION, only
from ledger.inputs.extracts.extract import Extract
from ledger.inputs.extracts.matching import days_in_common, neighbours
from ledger.inputs.extracts.refusals import latest_of_changed_numbers, repeated_in_other_sheets
from ledger.inputs.extracts.register import SOURCE
from ledger.inputs.extracts.summary import latest_states, premium_of
from ledger.inputs.stored_table import BookInputs
from ledger.valuation.contract_history import BOOKING_DATE, EFFECTIVE_DATE, TERM

_NEARLY_ALL = 0.9
_LEAST_SHARE_OF_A_TOTAL = 0.5  # a later part that is as large as this, beside the earlier ones, may be their new total
_MOST_NAMED = 5


def warn_of_doubts(extract: Extract, book: BookInputs) -> None:
    _of_identical_parts(extract)
    _of_anniversaries(extract, book)
    _of_renewals(extract, book)
    _of_the_order_of_sheets(extract, book)
    _of_later_bookings(extract, book)
    _of_parts_like_totals(extract, book)
    _of_corrections(extract, book)


def _named(extract: Extract, rows: Columns, book: BookInputs) -> str:
    count = records.length(rows)
    examples = listed(dict.fromkeys(rows["contract"][:_MOST_NAMED].tolist()))
    premium = premium_of(extract, rows["group"], rows["premium"], book)
    return f"{counted(count, 'contract')} with a premium of {premium} ({examples}{', ...' * (count > _MOST_NAMED)})"


def warn_of_going_back(extract: Extract, book: BookInputs) -> None:
    _, now = latest_states(extract)
    warn(
        NoticeCode.POSSIBLE_COPY,
        f"contracts: all that this load does is to undo later changes, in {_named(extract, now, book)}. If it is an "
        "older extract, load the latest one again before you close.",
    )


def warn_of_cash_left_behind(extract: Extract, book: BookInputs) -> None:
    """For a withdrawal. An actual keeps its group, where a premium without a contract is earned in the end."""
    register = extract.register
    is_left = register.last >= register.first
    for place in np.unique(extract.listings["group"]).tolist():
        group = register.groups[place]
        is_here = register.terms["group"] == place
        numbers = register.terms["contract"]
        gone = set(numbers[is_here & ~is_left].tolist()) - set(numbers[is_here & is_left].tolist())
        stored = book.view.contents(book.view.records([TableName.ACTUALS], [group])) if gone else []
        cash = records.concatenate([_rows_naming(gone, actuals) for _, actuals in stored if "contract" in actuals])
        if count := records.length(cash):
            premiums = book.groups[group].show(cash["amount"][cash["kind"] == kinds.PREMIUM].sum())
            warn(
                NoticeCode.INPUT_WITHOUT_EFFECT,
                f"{group}: keeps {counted(count, 'row')} of `actuals` for contracts that are withdrawn "
                f"({listed(dict.fromkeys(cash['contract'].tolist()))}), with premiums of {premiums} that it would "
                "earn. Withdraw those rows too. If the contracts are loaded again, load the rows after them.",
            )


def _rows_naming(numbers: set[str], actuals: Columns) -> Columns:
    is_named = np.array([number in numbers for number in actuals["contract"].tolist()], bool)
    return only(actuals, ("contract", "kind", "amount"), is_named)


def _of_corrections(extract: Extract, book: BookInputs) -> None:
    listings = extract.listings
    if listings["outdated"].any():
        warn(
            NoticeCode.DOUBTFUL_READING,
            "contracts: took for an earlier extract's the rows of "
            f"{_named(extract, records.take(listings, listings['outdated']), book)}, and kept the changes that were "
            "booked since. If those changes were wrong, restate these rows by themselves.",
        )
    if listings["undid"].any():
        warn(
            NoticeCode.DOUBTFUL_READING,
            f"contracts: corrected from the start {_named(extract, records.take(listings, listings['undid']), book)}, "
            "in place of all the changes that were booked since. To correct one month's row, give it its booking_date.",
        )


def _of_identical_parts(extract: Extract) -> None:
    lines, statements = extract.lines, extract.statements
    listings = statements.listing_of_line
    is_wanted = (extract.listings["is_stored"] & (np.bincount(listings) > 1))[listings]
    if not is_wanted.any():
        return
    parts, listings = statements.lines[is_wanted], listings[is_wanted]
    sheets = lines.columns["sheet"]
    days = only(lines.columns, ("start_date", EFFECTIVE_DATE, BOOKING_DATE), parts)
    repeats = ~begins_a_run(listings, *days.values())
    amounts = only(lines.columns, AMOUNTS, parts)
    run = likeness.Run(
        amounts, parts, repeats, sheets[parts], lines.fingerprints[parts], lines.numbering[sheets[parts]]
    )
    every_line = [Part(origin, lines.row_numbers[sheets == sheet], {}) for sheet, origin in enumerate(lines.origins)]
    draft = Draft(lines.table, "", (), every_line)
    likeness.warn_of(likeness.likenesses(lines.table, draft, run, is_part=~begins_a_run(listings)))


def _of_anniversaries(extract: Extract, book: BookInputs) -> None:
    """A year's cover from 1 January ends on 31 December, so an end date of 1 January is likely a day too late."""
    listings = extract.listings
    names = extract.register.groups
    with_new_terms = np.unique(extract.brought["group"][extract.brought[REVISION] == 1]).tolist()
    unsaid = {
        book.groups[names[group]].portfolio for group in with_new_terms if not book.groups[names[group]].end_date_is
    }
    if not unsaid:
        return
    start, end = listings["start_date"], listings["end_date"]
    day_of_month = start - month_start(months_of(start))
    is_anniversary = (end > start) & (end - month_start(months_of(end)) == day_of_month)
    # Cover from a month's last day to another's is as natural with either meaning, unless it lasts whole years.
    ends_a_month = months_of(end + 1) != months_of(end)
    is_anniversary &= ~ends_a_month | ((months_of(end) - months_of(start)) % MONTHS["year"] == 0)
    for portfolio in sorted(unsaid):
        of_groups = [book.groups.get(name) for name in names]
        has_not_said = [bool(terms and terms.portfolio == portfolio and not terms.end_date_is) for terms in of_groups]
        is_here = np.array(has_not_said)[listings["group"]]
        if is_anniversary[is_here].mean() >= _NEARLY_ALL:
            found = only(listings, ("contract", "group", "premium"), is_here & is_anniversary)
            warn(
                NoticeCode.DOUBTFUL_READING,
                f"{portfolio}: the end_date is an anniversary of the start_date in {_named(extract, found, book)}, and "
                "was read as the last day of cover. Set end_date_is in `portfolios` or `groups`, to "
                "first_day_without or to last_day.",
            )


def _of_renewals(extract: Extract, book: BookInputs) -> None:
    latest = latest_of_changed_numbers(extract)
    earlier, later = neighbours(latest["number"], latest, np.arange(records.length(latest)))
    is_new = latest[TERM] >= records.length(extract.register.stored_terms)
    overlap = days_in_common(only(latest, COVER, earlier), only(latest, COVER, later))
    if len(early := later[(overlap > 1) & (is_new[earlier] | is_new[later])]):
        warn(
            NoticeCode.DOUBTFUL_READING,
            f"contracts: took as renewals {_named(extract, records.take(latest, early), book)}, though they begin some "
            "days before the last term ends. Both terms earn for those days.",
        )
    issued = extract.register.terms["issue_date"][latest[TERM][later]]
    is_issued_as_before = is_new[later] & (issued != NO_DATE) & (issued <= latest["start_date"][earlier])
    if is_issued_as_before.any():
        warn(
            NoticeCode.DOUBTFUL_READING,
            f"contracts: the renewals of {_named(extract, records.take(latest, later[is_issued_as_before]), book)} "
            "have the issue_date of an earlier term, and so are in its cohort (22). If that is the day of the first "
            "policy, withdraw them and load them without it.",
        )


def _of_the_order_of_sheets(extract: Extract, book: BookInputs) -> None:
    listings = extract.listings
    _, later = repeated_in_other_sheets(extract)
    stored_count = np.bincount(listings[TERM], listings["is_stored"])
    has_changed_twice = later[listings["is_stored"][later] & (stored_count[listings[TERM][later]] > 1)]
    if len(has_changed_twice):
        _, firsts = np.unique(listings[TERM][has_changed_twice][::-1], return_index=True)
        found = records.take(listings, has_changed_twice[::-1][firsts])
        labels = " and then ".join(origin.label for origin in extract.lines.origins)
        warn(
            NoticeCode.POSSIBLE_COPY,
            f"contracts: the files differ in {_named(extract, found, book)}. They were taken as successive extracts: "
            f"{labels}. The parts of one contract are added up only within a sheet.",
        )


def _of_later_bookings(extract: Extract, book: BookInputs) -> None:
    """A row gives a term's whole state, so one that the book has for a later day knows nothing of this load."""
    register = extract.register
    brought = extract.brought
    latest = register.last[brought[TERM]]
    is_overtaken = register.rows[SOURCE][latest] == NONE
    is_overtaken &= register.rows[BOOKING_DATE][latest] > brought[BOOKING_DATE]
    is_overtaken &= ~marked(register.term_count, brought[TERM][brought[REVISION] == 1])[brought[TERM]] | (
        extract.listings[REVISION][brought[SOURCE]] == 0
    )
    if is_overtaken.any():
        day = iso(register.rows[BOOKING_DATE][latest[is_overtaken]].min())
        warn(
            NoticeCode.INPUT_WITHOUT_EFFECT,
            f"contracts: the book has a later row for {_named(extract, records.take(brought, is_overtaken), book)}, "
            f"which stands from its booking_date, {day} at the earliest. If that row is wrong too, withdraw it.",
        )


def _of_parts_like_totals(extract: Extract, book: BookInputs) -> None:
    stated = extract.statements.rows
    later = np.flatnonzero(~begins_a_run(stated["listing"]))
    before = stated["premium"][later - 1]
    is_large = (stated["premium"][later] - before >= _LEAST_SHARE_OF_A_TOTAL * before) & (before > 0)
    is_new = np.isin(stated[BOOKING_DATE][later], extract.brought[BOOKING_DATE]) & (
        stated[BOOKING_DATE][later] != NO_DATE
    )
    listings = np.unique(stated["listing"][later[is_large & is_new]])
    if len(listings := listings[extract.listings["is_stored"][listings]]):
        warn(
            NoticeCode.DOUBTFUL_READING,
            "contracts: added up rows with different booking dates as the parts of "
            f"{_named(extract, records.take(extract.listings, listings), book)}. If each row is a new total, number "
            "them in a column `ledger_revision`.",
        )
