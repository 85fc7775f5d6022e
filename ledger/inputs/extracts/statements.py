"""What the files of a load state about each term, once its parts are added up.

A listing is the lines of one sheet that have one contract number and end on the same day. They are its parts, such as
vehicles or endorsement lines. A listing makes one statement: the term's whole state. If its parts have booking dates of
their own, it makes one for each of those, from the parts booked by then.

Parts that take effect on one day are a slice. A statement has the effective date of its first slice, and its later
slices are kept beside it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE
from ledger.domain.errors import Problem
from ledger.domain.records import Columns
from ledger.inputs.drafts import first_few
from ledger.inputs.extracts.arrays import begins_a_run, ends_a_run, marked, paired, places_in_run, spread
from ledger.inputs.extracts.columns import AMOUNTS, REVISION, only
from ledger.inputs.extracts.lines import Lines
from ledger.inputs.extracts.matching import overlapping_neighbours
from ledger.valuation.contract_history import BOOKING_DATE, EFFECTIVE_DATE
from ledger.valuation.contracts import issue_dates

_SHARED = ("contract", "address", "sheet", "end_date", "cancellation_date", REVISION)
_LONGEST_NOTICE = 92  # days. A contract without an issue date may have been issued, and cancelled, before it begins


class Statements(NamedTuple):
    """Beside a contract's own columns, `rows` has these:

    - `id`: its place here
    - `number`: the register's code for the contract number
    - `listing`, and `is_final` where it is the last statement of that
    - `line`: one of its lines, to be blamed for it
    - `latest_effective_date`: of any of its parts
    """

    rows: Columns
    later_slices: Columns  # `statement`, `day`, `is_effective_date` (and not just a later start), and the amounts
    lines: np.ndarray  # all of them, listing by listing
    listing_of_line: np.ndarray  # in that order


def add_up(lines: Lines, numbers: np.ndarray) -> Statements:
    columns = lines.columns
    days = np.maximum(columns[EFFECTIVE_DATE], columns["start_date"])
    order, begins_listing = _in_listings(columns, numbers, days)
    listings = np.cumsum(begins_listing) - 1

    ends = np.flatnonzero(ends_a_run(listings, columns[BOOKING_DATE][order]))
    places, statement_of_part = spread(np.flatnonzero(begins_listing)[listings[ends]], ends + 1)
    parts = order[places]
    if len(parts) > len(order):  # lines of different booking dates are now mixed
        parts = parts[np.lexsort([days[parts], statement_of_part])]
    begins = begins_a_run(statement_of_part)
    firsts = np.flatnonzero(begins)

    rows = only(columns, _SHARED, parts[firsts]) | _totals(columns, parts, firsts)
    rows["id"] = np.arange(len(firsts))
    rows["number"] = numbers[parts[firsts]]
    rows["listing"] = listings[ends]
    rows["is_final"] = ends_a_run(listings[ends])
    rows["line"] = np.minimum.reduceat(parts, firsts)
    rows[BOOKING_DATE] = columns[BOOKING_DATE][order[ends]]

    slices = np.flatnonzero(begins_a_run(statement_of_part, days[parts]))
    is_later = ~begins[slices]
    effective = np.maximum.reduceat(columns[EFFECTIVE_DATE][parts], slices)
    rows[EFFECTIVE_DATE] = effective[~is_later]
    later = {"statement": statement_of_part[slices], "day": days[parts[slices]]}
    later["is_effective_date"] = effective != NO_DATE
    later |= {name: np.add.reduceat(np.nan_to_num(columns[name][parts]), slices) for name in AMOUNTS}
    return Statements(rows, records.take(later, is_later), order, listings)


def _in_listings(columns: Columns, numbers: np.ndarray, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The order of the lines, and which then begin a listing. Parts go by size, so their order changes no sum."""
    key = paired(numbers, columns["end_date"])
    order = np.argsort(key, kind="stable")
    begins = begins_a_run(key[order])
    is_tied = ~(begins & np.roll(begins, -1))  # few are, and sorting by many keys is slow
    tied = order[is_tied]
    # Rows with a revision are never parts of one another unless they also begin together.
    revised_start = np.where(columns[REVISION][tied] > 0, columns["start_date"][tied], NO_DATE)
    listing = [key[tied], *only(columns, ("sheet", "cancellation_date", REVISION), tied).values(), revised_start]
    within = [columns[BOOKING_DATE][tied], days[tied], *only(columns, AMOUNTS, tied).values()]
    resorted = np.lexsort([*listing, *within][::-1])
    order[is_tied] = tied[resorted]
    begins[is_tied] = begins_a_run(*(values[resorted] for values in listing))
    return order, begins


def _totals(columns: Columns, parts: np.ndarray, firsts: np.ndarray) -> Columns:
    issued = columns["issue_date"][parts]
    first_issued = np.minimum.reduceat(np.where(issued == NO_DATE, FOREVER, issued), firsts)
    totals = {
        "start_date": np.minimum.reduceat(columns["start_date"][parts], firsts),
        "issue_date": np.where(first_issued == FOREVER, NO_DATE, first_issued).astype(np.int32),
        "latest_effective_date": np.maximum.reduceat(columns[EFFECTIVE_DATE][parts], firsts),
        "profitability": np.maximum.reduceat(columns["profitability"][parts], firsts),  # a blank sorts first
        "combined_ratio": _combined_ratios(columns["combined_ratio"][parts], columns["premium"][parts], firsts),
    }
    for name in AMOUNTS:
        amounts = columns[name][parts]
        has_any = np.logical_or.reduceat(~np.isnan(amounts), firsts)
        totals[name] = np.where(has_any, np.add.reduceat(np.nan_to_num(amounts), firsts), np.nan)
    return totals


def _combined_ratios(ratios: np.ndarray, premiums: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    """Weighted by premium, among the parts that have one."""
    highest = np.fmax.reduceat(ratios, firsts)
    are_unequal = np.fmin.reduceat(ratios, firsts) < highest
    if not are_unequal.any():
        return highest
    weights = np.where(np.isnan(ratios), 0.0, np.abs(premiums))
    total = np.add.reduceat(weights, firsts)
    weighted = np.add.reduceat(weights * np.nan_to_num(ratios), firsts)
    return np.divide(weighted, total, out=highest, where=are_unequal & (total > 0))


def rounds_of(stated: Columns, booking: np.ndarray) -> Iterator[np.ndarray]:
    """The statements in turns, so that those about one contract follow one another by booking date and by sheet."""
    numbers = stated["number"]
    if (stated["sheet"] == 0).all() and (booking == booking[0]).all() and not stated[REVISION].any():
        yield stated["id"]
        return
    revision = np.maximum(stated[REVISION], 1)
    keys = [numbers, revision, np.where(_has_revisions(stated), NO_DATE, booking), stated["sheet"]]
    order = np.lexsort(keys[::-1])
    turns = np.cumsum(begins_a_run(*(key[order] for key in keys)))
    rounds = np.empty_like(turns)
    rounds[order] = turns - turns[np.arange(len(order)) - places_in_run(begins_a_run(numbers[order]))]
    for turn in range(rounds.max() + 1):
        yield np.flatnonzero(rounds == turn)


def _has_revisions(stated: Columns) -> np.ndarray:
    """Whether any statement about the same contract number has a revision."""
    numbers = stated["number"]
    return marked(numbers.max() + 1, numbers[stated[REVISION] > 0])[numbers]


def problems(lines: Lines, statements: Statements) -> Iterator[Problem]:
    stated = statements.rows
    # A contract that is cancelled from the outset has the day before as its last day of cover.
    earliest = issue_dates(stated) - np.where(stated["issue_date"] == NO_DATE, _LONGEST_NOTICE, 1)
    cancelled = stated["cancellation_date"]
    too_early = stated["line"][(cancelled != NO_DATE) & (cancelled < earliest)]
    remedy = "Correct it, or give the issue_date."
    yield from lines.problems_at(too_early, "cancellation_date", "is before the contract was issued", remedy)
    yield from _unlike_parts(lines, statements)
    yield from _parts_that_end_apart(lines, stated)


def _unlike_parts(lines: Lines, statements: Statements) -> Iterator[Problem]:
    is_further = ~begins_a_run(statements.listing_of_line)
    further = statements.lines[is_further]
    final = np.flatnonzero(statements.rows["is_final"])[statements.listing_of_line[is_further]]
    before = statements.lines[np.flatnonzero(is_further) - 1]
    addresses = lines.columns["address"]
    for index in first_few(addresses[further] != addresses[before]):
        line, other = further[index], before[index]
        message = f"has another group or portfolio in {lines.place_of(other)}"
        yield lines.problem(
            line, message, "A contract is in one group (24).", "contract", lines.shown(line, "contract")
        )
    parts = np.concatenate([further, before])
    classes = lines.columns["profitability"][parts]
    unlike = np.unique(parts[(classes != "") & (classes != statements.rows["profitability"][np.tile(final, 2)])])
    message = "differs from that of another part of the contract"
    yield from lines.problems_at(unlike, "profitability", message, "Rows that are added up must agree in it.")


def _parts_that_end_apart(lines: Lines, stated: Columns) -> Iterator[Problem]:
    candidates = np.flatnonzero(stated["is_final"] & ~_has_revisions(stated))
    in_sheet = stated["number"][candidates].astype(np.int64) * len(lines.origins) + stated["sheet"][candidates]
    earlier, later = overlapping_neighbours(in_sheet, stated, candidates)
    for index in first_few(np.ones(len(later), bool)):
        other, line = sorted([stated["line"][earlier[index]], stated["line"][later[index]]])
        ends = lines.columns["end_date"]
        name = "end_date" if ends[line] != ends[other] else "cancellation_date"
        message = f"differs from {lines.shown(other, name)} in {lines.place_of(other)}"
        remedy = (
            "Rows that are added up must agree in it. Correct one, or give the part that ends sooner a number of its "
            "own, and the other rows its start_date as their effective_date."
        )
        yield lines.problem(line, message, remedy, name, lines.shown(line, name))
