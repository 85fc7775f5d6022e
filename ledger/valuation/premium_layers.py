"""A contract's premium and commission as layers, each of which is earned evenly between two days (B126).

A term begins with one layer, over its whole cover. An endorsement adds a layer for the difference. A new end date cuts
each layer where it was booked, and spreads the rest anew. The cancellation that stands then ends all the layers, so one
that is moved or lifted leaves no trace.

A cancellation gives back the premium for the cover that is lost. If the extract has lowered the premium to what is
retained, that is the same refund and not another, so the layers stay and the term earns exactly what is stated.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.policies import CancelledPremium
from ledger.domain.records import Columns
from ledger.domain.terms import Terms
from ledger.valuation.contract_history import EFFECTIVE_DATE, TERM, are_first_of_term, are_last_of_term, booking_dates
from ledger.valuation.contract_states import dates_in, known_from
from ledger.valuation.market import Market
from ledger.valuation.passage_of_time import time_at_end, time_at_start

# Of the full premium. A policy system that counts days, or the day of cancellation, otherwise stays within this.
_PRO_RATA_TOLERANCE = 0.01


class Clock(NamedTuple):
    """A group's own measure of time."""

    terms: Terms
    market: Market

    def share(self, first_day: np.ndarray, last_day: np.ndarray, through: Day | np.ndarray) -> np.ndarray:
        """The share of each stretch of cover that has passed by the end of a day."""
        shares = (through >= last_day).astype(float)
        running = np.flatnonzero((through >= first_day) & (through < last_day))
        if not len(running):
            return shares
        day = np.broadcast_to(through, shares.shape)[running]
        first_day = first_day[running]
        last_day = last_day[running]
        start = time_at_start(first_day, *self)
        length = time_at_end(last_day, *self) - start
        passed = time_at_end(day, *self) - start
        share_of_days = (day - first_day + 1) / (last_day - first_day + 1)  # for cover too short to have a length
        shares[running] = np.divide(passed, length, out=share_of_days, where=length > 0)
        return shares


class Layers(NamedTuple):
    """Amounts are in major units."""

    term: np.ndarray
    first_day: np.ndarray
    last_day: np.ndarray
    premium: np.ndarray
    commission: np.ndarray
    is_final: np.ndarray  # it settles a term whose cover has ended, so no cancellation cuts it

    @classmethod
    def joined(cls, parts: Sequence["Layers"]) -> "Layers":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def where(self, rows: np.ndarray) -> "Layers":
        return Layers(*(column[rows] for column in self))

    def scaled(self, shares: np.ndarray) -> "Layers":
        return self._replace(premium=self.premium * shares, commission=self.commission * shares)


class Unclear(NamedTuple):
    """Rows of cancelled terms whose premium may have been meant otherwise than it is read."""

    term: np.ndarray
    known_from: np.ndarray
    amount: np.ndarray  # that is in doubt


NOTHING_UNCLEAR = Unclear(np.zeros(0, int), np.zeros(0, int), np.zeros(0))


class Returned(NamedTuple):
    """What may have been paid back, apart from what the cancellations that stand take off the layers."""

    premium: float = 0.0
    commission: float = 0.0

    def plus(self, premiums: np.ndarray, commissions: np.ndarray | float = 0.0) -> "Returned":
        """With those of some changes that are reductions."""
        premium = self.premium - float(np.minimum(premiums, 0.0).sum())
        return Returned(premium, self.commission - float(np.minimum(commissions, 0.0).sum()))


class Cover(NamedTuple):
    """A group's layers as they are known on a day."""

    layers: Layers
    cancelled: np.ndarray  # the last day of each layer's term, or FOREVER
    clock: Clock
    unclear: Unclear
    returned: Returned

    def premium_earned(self, through: Day) -> np.ndarray:
        layers = self.layers
        shares = self.clock.share(layers.first_day, layers.last_day, np.minimum(self.cancelled, through))
        return np.asarray(layers.premium * shares)

    def premium_kept(self) -> np.ndarray:
        return self.premium_earned(FOREVER)

    def commission_earned(self, through: Day) -> np.ndarray:
        """A cancellation gives no commission back, so it uses up what is left."""
        layers = self.layers
        shares = self.clock.share(layers.first_day, layers.last_day, through)
        return np.asarray(layers.commission * np.where(self.cancelled <= through, 1.0, shares))


class _States(NamedTuple):
    """Rows of `contracts`, with the terms numbered from nil."""

    term: np.ndarray
    booked: np.ndarray
    known_from: np.ndarray
    start: np.ndarray
    end: np.ndarray
    effective: np.ndarray  # or NO_DATE
    has_new_effective_date: np.ndarray  # a snapshot goes on showing that of an earlier endorsement
    cancelled: np.ndarray  # or FOREVER
    premium: np.ndarray
    commission: np.ndarray

    def where(self, rows: np.ndarray) -> "_States":
        return _States(*(column[rows] for column in self))


class _SoFar(NamedTuple):
    """What the states up to now have made of each term."""

    end: np.ndarray
    cancelled: np.ndarray
    premium: np.ndarray  # for the whole cover
    commission: np.ndarray
    is_retained: np.ndarray  # its stated premium is what is left after its cancellation

    def where(self, terms: np.ndarray) -> "_SoFar":
        return _SoFar(*(column[terms] for column in self))

    def revised(self, terms: np.ndarray, new: "_SoFar") -> "_SoFar":
        revised = _SoFar(*(column.copy() for column in self))
        for column, values in zip(revised, new, strict=True):
            column[terms] = values
        return revised


class _Change(NamedTuple):
    layers: Layers
    so_far: _SoFar
    unclear: Unclear
    endorsements: Layers
    reinstated: np.ndarray  # the premium that a cancellation had given back, and that is due again


def cover_of(known: Columns, day: Day, clock: Clock) -> Cover:
    """From the rows that are known on a day. A cancellation counts only from its date."""
    is_first = are_first_of_term(known)
    numbers = known[TERM][is_first]
    states = _states(known, is_first)
    layers, so_far = _as_first_booked(states.where(is_first), clock)

    # Few terms ever change, so the others are set aside. Each round takes the next state of all that have one.
    later = np.flatnonzero(~is_first)
    rounds = later - np.flatnonzero(is_first)[states.term[later]]
    has_changed = np.isin(layers.term, states.term[later])
    changed = layers.where(has_changed)
    unclear = [NOTHING_UNCLEAR]
    returned = Returned()
    for round_number in np.unique(rounds):
        change = _after_change(changed, so_far, states.where(later[rounds == round_number]), clock)
        changed, so_far = change.layers, change.so_far
        unclear.append(change.unclear)
        returned = returned.plus(change.endorsements.premium, change.endorsements.commission).plus(-change.reinstated)
    if clock.terms.cancelled_premium is CancelledPremium.FULL_TERM and so_far.is_retained.any():
        unclear.append(_cancelled_when_first_booked(states.where(is_first), clock))
    doubts = Unclear(*map(np.concatenate, zip(*unclear, strict=True)))

    latest = states.where(are_last_of_term(known))
    cancelled = np.where(latest.cancelled <= day, latest.cancelled, FOREVER)
    if len(later):
        layers = Layers.joined([layers.where(~has_changed), changed])
    if (is_settled := so_far.is_retained & (cancelled != FOREVER)).any():
        rest = _rest_of_what_is_retained(layers, latest.where(is_settled), clock)
        layers = Layers.joined([layers, rest])
        returned = returned.plus(rest.premium)
    return Cover(
        layers._replace(term=numbers[layers.term]),
        np.where(layers.is_final, FOREVER, cancelled[layers.term]),
        clock,
        doubts._replace(term=numbers[doubts.term]),
        returned,
    )


def _states(known: Columns, is_first: np.ndarray) -> _States:
    term = np.cumsum(is_first) - 1
    cancelled = dates_in(known, "cancellation_date")
    effective = dates_in(known, EFFECTIVE_DATE)
    start, end = _cover_dates(known, term)
    return _States(
        term=term,
        booked=booking_dates(known),
        known_from=known_from(known),
        start=start,
        end=end,
        effective=effective,
        has_new_effective_date=(effective != NO_DATE) & (effective != np.roll(effective, 1)),
        cancelled=np.where(cancelled == NO_DATE, FOREVER, cancelled),
        premium=known["premium"],
        commission=np.nan_to_num(known.get("commission", np.zeros(records.length(known)))),
    )


def _cover_dates(known: Columns, term: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A row with a new start date moves the cover, which is then earned as if it had always had that row's dates."""
    start = known["start_date"]
    rows = np.arange(len(term))
    has_new_start = are_first_of_term(known) | (start != np.roll(start, 1))
    last_move = np.maximum.accumulate(np.where(has_new_start, rows, 0))[are_last_of_term(known)]
    source = np.maximum(rows, last_move[term])
    return start[source], known["end_date"][source]


def _cancelled_when_first_booked(states: _States, clock: Clock) -> Unclear:
    """Where other cancellations have come with the premium that is retained, these may have too."""
    states = states.where((states.cancelled < states.end) & (states.premium != 0))
    given_back = states.premium * (1 - clock.share(states.start, states.end, states.cancelled))
    return Unclear(states.term, states.known_from, given_back)


def _as_first_booked(states: _States, clock: Clock) -> tuple[Layers, _SoFar]:
    """Nothing shows what an earlier endorsement changed, so the whole premium is earned from the start."""
    is_retained = (states.cancelled < states.end) & (clock.terms.cancelled_premium is CancelledPremium.RETAINED)
    premium = states.premium
    if is_retained.any():
        share_kept = clock.share(states.start, states.end, states.cancelled)
        premium = np.divide(premium, share_kept, out=premium.copy(), where=is_retained & (share_kept > 0))
    first_day = np.minimum(states.start, states.end)
    layers = Layers(states.term, first_day, states.end, premium, states.commission, np.zeros(len(premium), bool))
    return layers, _SoFar(states.end, states.cancelled, premium, states.commission, is_retained)


def _after_change(layers: Layers, so_far: _SoFar, states: _States, clock: Clock) -> _Change:
    """`states` has at most one row for each term."""
    before = so_far.where(states.term)
    # Some systems move the end date to the cancellation, or to its eve. The cover was cancelled all the same.
    ends_at_cancellation = (states.end < before.end) & np.isin(states.cancelled - states.end, (0, 1))
    states = states._replace(end=np.where(ends_at_cancellation, before.end, states.end))
    layers = _with_new_end(layers, states.where(states.end != before.end), clock)

    is_cancelled = states.cancelled < states.end
    is_different = states.premium != before.premium
    is_dated_within_cover = states.has_new_effective_date & (states.effective < states.cancelled)
    beyond_pro_rata = states.premium - _kept_by_term(layers, states, clock)
    is_pro_rata = np.abs(beyond_pro_rata) <= _PRO_RATA_TOLERANCE * np.abs(before.premium)
    looks_retained = before.is_retained | ends_at_cancellation | (is_pro_rata & ~is_dated_within_cover)
    is_said_to_be = clock.terms.cancelled_premium is CancelledPremium.RETAINED
    is_retained = is_cancelled & ((is_different & looks_retained) | is_said_to_be)

    difference = np.where(is_retained, 0.0, states.premium - before.premium)
    may_be_the_refund = (difference < 0) & (is_pro_rata | ~is_dated_within_cover)
    is_after_the_cover = (difference != 0) & (states.effective > states.cancelled)
    is_unclear = is_cancelled & (may_be_the_refund | is_after_the_cover)

    endorsements = _endorsements(states, difference, states.commission - before.commission)
    full_premium = np.where(is_retained, before.premium, states.premium)
    after = _SoFar(states.end, states.cancelled, full_premium, states.commission, is_retained)
    return _Change(
        Layers.joined([layers, endorsements]),
        so_far.revised(states.term, after),
        Unclear(states.term[is_unclear], states.known_from[is_unclear], difference[is_unclear]),
        endorsements,
        reinstated=_reinstated(layers, states, before.cancelled, clock),
    )


def _endorsements(states: _States, premium: np.ndarray, commission: np.ndarray) -> Layers:
    """One that takes effect after the cover falls on its last day, and so is earned at once."""
    is_undated = states.effective == NO_DATE
    takes_effect = np.where(is_undated, states.booked, states.effective)
    first_day = np.minimum(np.maximum(takes_effect, states.start), states.end)
    # A return premium is left to the cancellation, which has given it back already.
    is_final = is_undated & (states.cancelled < np.minimum(states.booked, states.end)) & (premium > 0)
    first_day = np.where(is_final, states.cancelled, first_day)
    last_day = np.where(is_final, states.cancelled, states.end)
    layers = Layers(states.term, first_day, last_day, premium, commission, is_final)
    return layers.where((premium != 0) | (commission != 0))


def _with_new_end(layers: Layers, states: _States, clock: Clock) -> Layers:
    """What is unearned when the new end date is booked is earned over the cover that then remains."""
    if not len(states.term):
        return layers
    is_moved = np.isin(layers.term, states.term)
    moved = layers.where(is_moved)
    states = states.where(np.searchsorted(states.term, moved.term))
    eve = states.booked - 1
    share = clock.share(moved.first_day, moved.last_day, eve)
    earned = moved._replace(last_day=np.minimum(moved.last_day, eve)).scaled(share)
    first_day = np.minimum(np.maximum(moved.first_day, states.booked), states.end)
    rest = moved._replace(first_day=first_day, last_day=states.end).scaled(1 - share)
    return Layers.joined([layers.where(~is_moved), earned.where(share > 0), rest.where(share < 1)])


def _reinstated(layers: Layers, states: _States, was_cancelled: np.ndarray, clock: Clock) -> np.ndarray:
    """For each term whose cancellation is lifted or put off, the premium that it keeps after all."""
    is_later = states.cancelled > was_cancelled
    if not is_later.any():
        return np.zeros(0)
    states = states.where(is_later)
    kept_before = _kept_by_term(layers, states._replace(cancelled=was_cancelled[is_later]), clock)
    return np.asarray(_kept_by_term(layers, states, clock) - kept_before)


def _kept_by_term(layers: Layers, states: _States, clock: Clock) -> np.ndarray:
    """What each state's cancellation leaves of its term's layers."""
    layers = layers.where(np.isin(layers.term, states.term))
    row = np.searchsorted(states.term, layers.term)
    through = np.where(layers.is_final, FOREVER, states.cancelled[row])
    kept = layers.premium * clock.share(layers.first_day, layers.last_day, through)
    return np.bincount(row, kept, len(states.term))


def _rest_of_what_is_retained(layers: Layers, states: _States, clock: Clock) -> Layers:
    """What is retained beyond the cover that was given, such as a short-rate charge, is earned as the cover ends."""
    rest = states.premium - _kept_by_term(layers, states, clock)
    is_final = np.ones(len(rest), bool)
    return Layers(states.term, states.cancelled, states.cancelled, rest, np.zeros(len(rest)), is_final)
