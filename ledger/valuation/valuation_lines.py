"""The table `valuations`: a roll-forward as rows, for insurers whose own model gives present values and no cash flows.

A row names a liability, a line, a kind and an amount. This module only adds the rows up. `given_roll_forward` makes a
roll-forward of the sums, and checks it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused
from ledger.domain.estimates import Cause
from ledger.domain.kinds import COVERAGE_UNITS, Kind
from ledger.valuation.input_row import InputRow
from ledger.valuation.roll_forward import WIDTH, Vector


class Liability(StrEnum):
    REMAINING = auto()
    INCURRED = auto()


class Line(StrEnum):
    OPENING = auto()
    NEW_BUSINESS = auto()
    INTEREST = auto()
    EXPECTED = auto()
    NEW_CLAIMS = auto()
    NON_FINANCIAL = auto()
    FINANCIAL = auto()
    NON_PERFORMANCE = auto()
    CURVE = auto()
    CLOSING = auto()

    REBASED = auto()  # new business, from its own curve to the opening one
    LOCKED_IN = auto()  # a non-financial step at the locked-in curve
    UNDISCOUNTED = auto()
    CLOSING_LOCKED_IN = auto()  # on the basis of the OCI option


CAUSE_OF_LINE = {
    Line.NON_FINANCIAL: Cause.NON_FINANCIAL,
    Line.LOCKED_IN: Cause.NON_FINANCIAL,
    Line.FINANCIAL: Cause.FINANCIAL,
    Line.NON_PERFORMANCE: Cause.NON_PERFORMANCE,
}


class ValuationRow(InputRow):
    order: int
    line: Line
    kind: Kind
    amount: float
    liability: Liability = Liability.REMAINING
    step: str = ""
    issued: Day | None = None


class TranchePart(StrEnum):
    """The fields of a tranche that rows can give."""

    VALUE = auto()
    REBASED = auto()
    NOMINAL = auto()


class StepPart(StrEnum):
    """The fields of a step that rows can give."""

    EFFECT = auto()
    LOCKED_IN = auto()
    INCURRED = auto()


class Lines(NamedTuple):
    tranches: Mapping[Day, Mapping[TranchePart, Vector]]
    steps: Mapping[tuple[Cause, str], Mapping[StepPart, Vector]]  # by cause and label, in the order of the file
    others: Mapping[tuple[Liability, Line], Vector]
    units: Mapping[Line, float]
    given: frozenset[Line]  # those that have a row for the whole group


def add_up(rows: Iterable[ValuationRow], start: Day, end: Day) -> Lines:
    """The sums of a period's rows. New business that has no date of its own is issued at the start."""
    tranches: dict[Day, dict[TranchePart, Vector]] = defaultdict(lambda: defaultdict(_new_vector))
    steps: dict[tuple[Cause, str], dict[StepPart, Vector]] = defaultdict(lambda: defaultdict(_new_vector))
    others: dict[tuple[Liability, Line], Vector] = defaultdict(_new_vector)
    units: dict[Line, float] = defaultdict(float)
    given = set()
    for row in sorted(rows, key=lambda row: row.order):
        if row.kind == COVERAGE_UNITS:
            units[row.line] += row.amount
            continue
        if tranche_part := _tranche_part(row):
            vector = tranches[_day_of_issue(row, start, end)][tranche_part]
        elif row.line in CAUSE_OF_LINE:
            vector = steps[CAUSE_OF_LINE[row.line], row.step][_step_part(row)]
        else:
            vector = others[row.liability, row.line]
        vector[row.kind] += row.amount
        if row.issued is None:
            given.add(row.line)
    return Lines(tranches, steps, others, units, frozenset(given))


def _new_vector() -> Vector:
    return np.zeros(WIDTH)


def _tranche_part(row: ValuationRow) -> TranchePart | None:
    if row.liability is Liability.INCURRED:
        return None
    if row.line is Line.NEW_BUSINESS:
        return TranchePart.VALUE
    if row.line is Line.REBASED:
        return TranchePart.REBASED
    return None if row.issued is None else TranchePart.NOMINAL


def _step_part(row: ValuationRow) -> StepPart:
    if row.line is Line.LOCKED_IN:
        return StepPart.LOCKED_IN
    return StepPart.INCURRED if row.liability is Liability.INCURRED else StepPart.EFFECT


def _day_of_issue(row: ValuationRow, start: Day, end: Day) -> Day:
    day = start if row.issued is None else row.issued
    if not start <= day <= end:
        raise Refused(f"its valuation has new business issued on {iso(day)}, outside the period.")
    return day
