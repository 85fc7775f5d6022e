"""Which of the payments and write-offs that name their contract a treaty on risks attaching covers.

It covers all of a payment or none, by the day on which the contract's cover began. The term is the one in force on the
date of loss, or else the nearest, as when the payment was loaded.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import Day
from ledger.domain.kinds import INCURRABLE
from ledger.domain.records import TableName
from ledger.domain.treaties import TreatyTerm
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.contract_accounts import write_offs_so_far
from ledger.valuation.contract_history import TERM
from ledger.valuation.contract_numbers import NUMBER, numbered_terms
from ledger.valuation.contract_states import standing
from ledger.valuation.contracts import contracts_of
from ledger.valuation.period import PeriodInputs
from ledger.valuation.write_offs import named_write_offs


class NamedPayments(NamedTuple):
    payments: Actuals
    attach: np.ndarray


class _Cover(NamedTuple):
    first_day: Day
    last_day: Day

    def days_from(self, day: Day) -> int:
        return max(self.first_day - day, day - self.last_day, 0)


def named_payments(group: PeriodInputs, term: TreatyTerm, after: Day, through: Day) -> NamedPayments:
    """The claims and expenses that were booked in some days, and name a contract that is known by the close."""
    parts = []
    numbers: list[str] = []
    for record in group.known(TableName.ACTUALS):
        columns = group.columns(record) if record.last_day > after else {}
        if NUMBER in columns:
            rows = Actuals.stored(columns)
            chosen = rows.are_among(INCURRABLE) & (rows.date > after) & (rows.date <= through)
            chosen &= columns[NUMBER] != ""
            parts.append(rows.where(chosen))
            numbers += columns[NUMBER][chosen].tolist()
    if not numbers:
        return NamedPayments(NO_ACTUALS, np.zeros(0, bool))

    covers = _covers_of(set(numbers), group)
    payments = Actuals.joined(parts)
    attach = [
        term.holds(_nearest(covers[number], incurred).first_day)
        for number, incurred in zip(numbers, payments.incurred.tolist(), strict=True)
        if number in covers
    ]
    return NamedPayments(payments.where(np.array([number in covers for number in numbers])), np.array(attach, bool))


def attaching_write_offs(group: PeriodInputs, term: TreatyTerm, written_off: float, of_the_rest: float) -> float:
    """Of all that the group has written off, in major units. `of_the_rest` is the part of what names no contract."""
    owed = named_write_offs(group).owed_by_contract
    covers = _covers_of(set(owed), group) if owed else {}
    named = sum(owed[number] for number in covers)
    parts = _attaching_parts_of_write_offs(group, term, covers)
    attaching = sum(owed[number] * parts.get(number, of_the_rest) for number in covers)
    if named > written_off > 0:
        return attaching * written_off / named
    return attaching + of_the_rest * (written_off - named)


def _attaching_parts_of_write_offs(
    group: PeriodInputs, term: TreatyTerm, covers: Mapping[str, list[_Cover]]
) -> dict[str, float]:
    """By contract number, which may have terms on both sides of the treaty's first or last day."""
    in_all: dict[str, float] = defaultdict(float)
    attaching: dict[str, float] = defaultdict(float)
    for number, day, amount in write_offs_so_far(group):
        if number in covers and amount > 0:
            in_all[number] += amount
            attaching[number] += amount * term.holds(_nearest(covers[number], day).first_day)
    return {number: attaching[number] / amount for number, amount in in_all.items()}


def _nearest(covers: list[_Cover], day: Day) -> _Cover:
    return min(covers, key=lambda cover: (cover.days_from(day), cover.first_day))


def _covers_of(numbers: set[str], group: PeriodInputs) -> dict[str, list[_Cover]]:
    """Slow, since it reads the number of every contract."""
    numbered = numbered_terms(group)
    is_named = np.fromiter(map(numbers.__contains__, numbered[NUMBER].tolist()), bool)
    number_of = dict(zip(numbered[TERM][is_named].tolist(), numbered[NUMBER][is_named].tolist(), strict=True))
    known = standing(contracts_of(group) or {}, group.end)
    known = records.take(known, np.isin(known[TERM], list(number_of)))
    covers = defaultdict(list)
    for term, first_day, last_day in zip(
        *(known[name].tolist() for name in (TERM, "start_date", "end_date")), strict=True
    ):
        covers[number_of[term]].append(_Cover(first_day, last_day))
    return dict(covers)
