"""Estimates: those that arrive in a period, and what is still in force of each.

A later estimate replaces an earlier one kind by kind, and separately for remaining coverage and for incurred claims. So
a reserving team can send claims alone, and a projection of premiums stays in force.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import FOREVER, NO_DATE, Day, is_month_end
from ledger.domain.estimates import CarriedEstimate, Cause, Window
from ledger.domain.kinds import COVERAGE_UNITS, Kind
from ledger.valuation.actuals import Actuals
from ledger.valuation.cash_flows import CashFlows, Liabilities
from ledger.valuation.coverage_units import UnitSchedule

# What the analysis of change calls the steps that do not come from `cashflows`.
RESERVE_STEP = "claims"
ROLL_STEP = "claims rolled forward"
ALLOCATION_STEP = "allocation"


class NewEstimate(NamedTuple):
    date: Day
    cause: Cause
    label: str  # of its step in the analysis of change
    digest: str
    position: int  # of its input; 0 if it follows from assumptions
    origin: str = ""  # the underlying group, where a quota share derives its cash flows
    derived_blob: bytes = b""  # its rows, if they were worked out from other inputs and so are not in the book yet
    is_top_side: bool = False  # it adds to the other estimates of its date, instead of replacing them
    incurred_through: Day | None = None  # it replaces only the claims that were incurred by then; default: its date
    accident_periods: tuple[AccidentPeriod, ...] = ()  # of a reserve: each row is of the one that holds its `incurred`

    @property
    def is_rolled_forward(self) -> bool:
        return self.label == ROLL_STEP and bool(self.derived_blob)

    @classmethod
    def derived(cls, date: Day, cause: Cause, label: str, rows: Actuals, position: int) -> "NewEstimate":
        """The rows are sorted and typed like those of a loaded estimate, since later closes read them as one."""
        in_order = np.lexsort((rows.incurred, rows.date, rows.kind))
        blob = records.encode(
            {
                "kind": rows.kind[in_order].astype(np.int8),
                "date": rows.date[in_order].astype(np.int32),
                "incurred": rows.incurred[in_order].astype(np.int32),
                "amount": rows.amount[in_order].astype(np.float64),
            }
        )
        return cls(date, cause, label, records.digest_of(blob), position, derived_blob=blob)


class EstimateInForce(NamedTuple):
    carried: CarriedEstimate
    flows: CashFlows
    applies: np.ndarray  # the rows that were unpaid when the period opened, and have not been replaced

    @classmethod
    def of(cls, carried: CarriedEstimate, flows: CashFlows, paid_through: Day = NO_DATE) -> "EstimateInForce":
        if carried.scale:
            flows = flows.scaled(carried.scale)
        return cls(carried, flows, _within_windows(flows, flows.date > paid_through, carried.windows))

    @property
    def units(self) -> UnitSchedule | None:
        """Coverage units are replaced all together."""
        for window in self.carried.windows:
            if window.kind == COVERAGE_UNITS:
                return None
        return self.flows.units

    def remaining(self, day: Day) -> np.ndarray:
        """The rows of the liability for remaining coverage on a day."""
        return self.applies & (self.flows.incurred > day)

    def unpaid(self, day: Day) -> np.ndarray:
        """The rows of the liability for incurred claims on a day."""
        return self.applies & (self.flows.incurred <= day) & (self.flows.date > day)

    def incurred_at_take_on(self, day: Day) -> np.ndarray:
        """A take-on at a month end is a closing balance, so the claims of that day are already incurred."""
        first_day_of_service = day + 1 if is_month_end(day) else day
        return (self.flows.incurred < first_day_of_service) & (self.flows.incurred < self.flows.date)

    def replaced_in(self, named: Mapping[Kind, Liabilities], date: Day) -> "EstimateInForce":
        """What is left once an estimate of this date has replaced the kinds that it names."""
        windows = {window.kind: window for window in self.carried.windows}
        for kind, liabilities in named.items():
            _, after, through = windows.get(kind, (kind, NO_DATE, FOREVER))
            if liabilities.incurred_claims:
                after = date
            if liabilities.remaining_coverage:
                through = min(through, date)
            windows[kind] = Window(kind, after, through)
        carried = self.carried._replace(windows=tuple(sorted(windows.values())))
        return EstimateInForce(carried, self.flows, _within_windows(self.flows, self.applies, carried.windows))

    def with_guarantee(self, guarantee: float) -> "EstimateInForce":
        return self._replace(carried=self.carried._replace(guarantee=guarantee))

    def scaled(self, factors_by_kind: tuple[float, ...]) -> "EstimateInForce":
        carried = self.carried._replace(scale=factors_by_kind)
        return EstimateInForce(carried, self.flows.scaled(factors_by_kind), self.applies)


def _within_windows(flows: CashFlows, rows: np.ndarray, windows: tuple[Window, ...]) -> np.ndarray:
    within = rows.copy()
    for window in windows:
        if window.kind != COVERAGE_UNITS:
            of_kind = flows.rows_by_kind[window.kind]
            incurred = flows.incurred[of_kind]
            within[of_kind] &= (incurred > window.after) & (incurred <= window.through)
    return within
