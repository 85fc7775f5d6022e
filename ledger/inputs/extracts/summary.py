"""What a load tells of its contracts: how many were new, late, endorsed and so on, and what they catch up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day, iso
from ledger.domain.errors import Refused, counted
from ledger.domain.records import Columns
from ledger.domain.terms import Terms
from ledger.inputs.extracts.arrays import NONE, marked, places_in
from ledger.inputs.extracts.columns import AMOUNTS, AT_ISSUE, OF_A_ROW, REVISION, differ, only
from ledger.inputs.extracts.extract import Extract
from ledger.inputs.stored_table import BookInputs
from ledger.valuation.contract_history import BOOKING_DATE, TERM, are_last_of_term, as_measured
from ledger.valuation.contracts import catch_up, issue_dates


def describe(extract: Extract, book: BookInputs, last_close: Day, is_correction: bool) -> Iterator[str]:
    """Nothing, of a load that brings only ordinary new business."""
    counts = _of_new_terms(extract, book, last_close) | ({} if is_correction else _of_changes(extract))
    if phrases := [f"{int(found.sum()):,} {words}" for words, found in counts.items() if found.any()]:
        yield f"contracts: {', '.join(phrases)}.{_catch_up(extract, book, last_close)}"
    before = extract.change.before
    if is_correction and last_close != NO_DATE:
        is_still_as_it_began = (before[REVISION] == 1) & (before["since"] == FOREVER)
        if count := int(is_still_as_it_began.sum()):
            yield (
                f"contracts: corrected only what no close has seen of {counted(count, 'contract')}. To correct one "
                "from its start, use `ifrs17 restate`."
            )
    if not is_correction and (drifted := _drifted(extract)):
        yield (
            f"contracts: {counted(drifted, 'row')} with another issue_date, profitability or combined_ratio than the "
            "book has. Those stay as they were at issue, and so does the group (24). To correct them, use --replace."
        )


def _of_new_terms(extract: Extract, book: BookInputs, last_close: Day) -> dict[str, np.ndarray]:
    register = extract.register
    after = extract.change.after
    is_new = (after[REVISION] == 1) & (after[TERM] >= records.length(register.stored_terms))
    first_start = np.full(register.code_count, FOREVER)
    is_left = register.last >= register.first
    starts = register.rows["start_date"][register.first[is_left]]
    np.minimum.at(first_start, register.terms["number"][is_left], starts)
    is_history = [name in book.groups and _is_to_be_taken_on(book.groups[name], last_close) for name in register.groups]
    is_late = (issue_dates(after) <= last_close) & (after[BOOKING_DATE] > last_close)
    return {
        "renewed": is_new & (after["start_date"] > first_start[after["number"]]),
        "reported late": is_new & is_late & ~np.array(is_history, bool)[after["group"]],
    }


def _is_to_be_taken_on(terms: Terms, last_close: Day) -> bool:
    """What its contracts have earned so far is history, and no catch-up."""
    return terms.brings_its_history and terms.first_day_in_book > last_close


def latest_states(extract: Extract) -> tuple[Columns, Columns]:
    """Before and after the load, of the terms that it changes."""
    before, after, _ = extract.change
    was = np.flatnonzero(are_last_of_term(before))
    now = np.flatnonzero(are_last_of_term(after))
    partners = places_in(after[TERM][now], before[TERM][was])
    return records.take(before, was[partners != NONE]), records.take(after, now[partners[partners != NONE]])


def _of_changes(extract: Extract) -> dict[str, np.ndarray]:
    was, now = latest_states(extract)
    was_cancelled = was["cancellation_date"] != NO_DATE
    is_cancelled = now["cancellation_date"] != NO_DATE
    found = {
        "endorsed": differ(was, now, AMOUNTS),
        "cancelled": is_cancelled & ~was_cancelled,
        "reinstated": was_cancelled & ~is_cancelled,
        "with another cancellation_date": was_cancelled & is_cancelled & differ(was, now, ["cancellation_date"]),
        "with another start_date": differ(was, now, ["start_date"]),
        "with another end_date": differ(was, now, ["end_date"]),
    }
    return found | {"changed in an earlier booking or in their parts": ~np.any(list(found.values()), axis=0)}


def _drifted(extract: Extract) -> int:
    listings = extract.listings
    at_issue = only(extract.register.terms, AT_ISSUE, listings[TERM])
    differs = [differ(listings, at_issue, [name]) & ~records.is_blank(listings[name]) for name in AT_ISSUE]
    return int(np.any(differs, axis=0).sum())


def _catch_up(extract: Extract, book: BookInputs, last_close: Day) -> str:
    if last_close == NO_DATE:
        return ""
    with suppress(Refused):  # a season that is still to be loaded; the close names it
        amounts = {
            group: _caught_up(extract.change.after, extract, group, book, last_close)
            - _caught_up(extract.change.before, extract, group, book, last_close)
            for group in extract.instalments
        }
        return f" The catch-up of premium for cover up to {iso(last_close)} is {by_currency(amounts, book.groups)}."
    return ""


def _caught_up(rows: Columns, extract: Extract, group: str, book: BookInputs, last_close: Day) -> float:
    is_here = rows["group"] == extract.register.groups.index(group)
    is_here &= marked(extract.register.term_count, rows[TERM][rows[BOOKING_DATE] > last_close])[rows[TERM]]
    terms = book.groups[group]
    if not is_here.any() or _is_to_be_taken_on(terms, last_close):
        return 0.0
    history = as_measured(only(rows, (*OF_A_ROW, "issue_date", TERM), is_here), terms)
    return catch_up(history, last_close, int(history[BOOKING_DATE].max()), terms, book.market).premium


def by_currency(amounts: Mapping[str, float], groups: Mapping[str, Terms]) -> str:
    """Some groups' amounts, added up as far as they can be."""
    totals: dict[tuple[str, bool], float] = defaultdict(float)
    shown_by = {}
    for group, amount in amounts.items():
        terms = groups[group]
        totals[terms.currency, terms.is_held] += amount
        shown_by[terms.currency] = terms
    return " and ".join(
        shown_by[currency].show(round(total, shown_by[currency].decimals) or 0.0) + (" ceded" if is_held else "")
        for (currency, is_held), total in sorted(totals.items())
    )


def premium_of(extract: Extract, groups: np.ndarray, premiums: np.ndarray, book: BookInputs) -> str:
    """For rows whose groups are given by their places in the register."""
    totals = np.bincount(groups, premiums)
    names = extract.register.groups
    return by_currency({names[group]: float(totals[group]) for group in np.unique(groups).tolist()}, book.groups)
