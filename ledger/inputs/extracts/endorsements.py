"""The rows that book a statement: one for each day from which a part of its difference is earned.

A statement gives totals, so the difference is found against the term's earlier rows. Nearly always it all takes effect
on one day. Parts with days of their own can be read in two ways:

- As lines, each a difference in itself: 1,200, and 180 from April. Each is then earned from its own day.
- As vehicles, each a total with the day of its latest change: 600, and 700 since April where there was 600.

They are taken for lines unless that would take something off the undated rest, as it would with the vehicles, or
would change the rest and an earlier line at once. Then the whole difference takes effect on the latest day that is new
to the term.
"""

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE
from ledger.domain.records import Columns
from ledger.inputs.extracts.arrays import NONE, begins_a_run, ends_a_run, marked, paired, places_in
from ledger.inputs.extracts.columns import AMOUNTS, OF_A_ROW, only
from ledger.inputs.extracts.register import SOURCE
from ledger.valuation.contract_history import BOOKING_DATE, EFFECTIVE_DATE, TERM

_DECIMALS = 6  # beyond which a sum of parts is only the error of floats


def rows_for(stated: Columns, later_slices: Columns, earlier: Columns, is_as_before: np.ndarray) -> Columns:
    """`earlier` has the rows that the statements follow, and in `statement` the place of each one's statement.

    A statement that `is_as_before` in its totals and cover gets rows only for new lines that offset one another.
    """
    count = records.length(stated)
    slices = _differences(stated, later_slices, earlier)
    owner = slices["statement"]
    rest = {name: _rest(stated, slices, earlier, name) for name in AMOUNTS}
    has_rest = (rest["premium"] != 0) | (rest["commission"] != 0)

    has_dated_lines = marked(count, owner[slices["is_effective_date"]])
    differs_from_its_booking = marked(count, owner[slices["is_effective_date"] & ~slices["is_new"]])
    are_vehicles = has_dated_lines & (rest["premium"] < 0) & marked(count, earlier["statement"])
    are_vehicles |= differs_from_its_booking & (rest["premium"] != 0)
    has_nothing_new = is_as_before & (has_rest | ~marked(count, owner[slices["is_new"]]))
    effective = np.where(are_vehicles, _latest_new_day(stated, slices, earlier), stated[EFFECTIVE_DATE])
    slices = records.take(slices, ~(are_vehicles | has_nothing_new)[owner])

    is_all_in_slices = marked(count, slices["statement"]) & ~has_rest & marked(count, earlier["statement"])
    firsts = np.flatnonzero(~has_nothing_new & ~is_all_in_slices)
    steps = {"statement": firsts, "day": effective[firsts]} | {name: np.zeros(len(firsts)) for name in AMOUNTS}
    steps = records.concatenate([steps, {name: slices[name] for name in steps}])
    return _as_totals(stated, records.take(steps, np.argsort(steps["statement"], kind="stable")))


def _differences(stated: Columns, later_slices: Columns, earlier: Columns) -> Columns:
    """The statements' later slices, less what their terms already earn from the same days. None is nil."""
    owner = places_in(stated["id"], later_slices["statement"])
    slices = records.take(later_slices | {"statement": owner}, owner != NONE)
    is_a_change = ~begins_a_run(earlier["statement"])
    days = paired(earlier["statement"], earlier[EFFECTIVE_DATE])[is_a_change]
    slice_of_change = places_in(paired(slices["statement"], slices["day"]), days)
    has_slice = slice_of_change != NONE
    for name in AMOUNTS:
        changes = np.diff(np.nan_to_num(earlier[name]), prepend=0.0)[is_a_change]
        booked = np.bincount(slice_of_change[has_slice], changes[has_slice], records.length(slices))
        slices[name] = np.round(slices[name] - booked, _DECIMALS)
    slices["commission"][~stated["gives_commission"][slices["statement"]]] = 0.0
    slices["is_new"] = ~marked(records.length(slices), slice_of_change[has_slice])
    # A vehicle that the book has, with another premium and no effective date, is an endorsement like any other.
    is_undated = ~slices["is_new"] & ~slices["is_effective_date"]
    open_from = np.maximum(slices["day"], stated[BOOKING_DATE][slices["statement"]])
    slices["day"] = np.where(is_undated, open_from, slices["day"])
    return records.take(slices, (slices["premium"] != 0) | (slices["commission"] != 0))


def _rest(stated: Columns, slices: Columns, earlier: Columns, name: str) -> np.ndarray:
    """What is left of each statement's difference beside its later slices."""
    before = np.zeros(records.length(stated))
    is_last = ends_a_run(earlier["statement"])
    before[earlier["statement"][is_last]] = np.nan_to_num(earlier[name][is_last])
    in_slices = np.bincount(slices["statement"], slices[name], len(before))
    return np.round(np.nan_to_num(stated[name]) - before - in_slices, _DECIMALS)


def _latest_new_day(stated: Columns, slices: Columns, earlier: Columns) -> np.ndarray:
    days = np.where(has_day(earlier, stated[EFFECTIVE_DATE]), NO_DATE, stated[EFFECTIVE_DATE])
    np.maximum.at(days, slices["statement"][slices["is_new"]], slices["day"][slices["is_new"]])
    return days


def has_day(earlier: Columns, days: np.ndarray) -> np.ndarray:
    """For each statement, whether one of its earlier rows took effect on its day."""
    owner = earlier["statement"]
    return marked(len(days), owner[earlier[EFFECTIVE_DATE] == days[owner]])


def _as_totals(stated: Columns, steps: Columns) -> Columns:
    """Counted back from each statement's own total, so that its last row has exactly that."""
    owner = steps["statement"]
    rows = only(stated, (*OF_A_ROW, TERM), owner)
    rows |= {EFFECTIVE_DATE: steps["day"].astype(np.int32), SOURCE: stated["listing"][owner]}
    unfinished = np.flatnonzero(~ends_a_run(owner))
    still_to_come = {name: np.zeros(len(owner)) for name in AMOUNTS}
    distance = 1
    while len(unfinished):
        for name, amounts in still_to_come.items():
            amounts[unfinished] += steps[name][unfinished + distance]
        distance += 1
        unfinished = unfinished[unfinished + distance < len(owner)]
        unfinished = unfinished[owner[unfinished + distance] == owner[unfinished]]
    for name, amounts in still_to_come.items():
        rows[name] = np.where(amounts == 0, rows[name], np.round(np.nan_to_num(rows[name]) - amounts, _DECIMALS))
    return rows
