"""The estimates that the groups carry at a date, for the figures that no entry holds.

When the CSM will be released, or when the cash flows fall due, follows from the estimates behind the balances. A close
records which estimates still apply, and between closes the accrual does.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.domain.dates import Day
from ledger.domain.state import GroupState, from_stored
from ledger.domain.terms import Terms
from ledger.services.measuring import PeriodRunner
from ledger.valuation.period import PeriodInputs
from projections.figures import Figures


class GroupAtDate(NamedTuple):
    inputs: PeriodInputs  # of a period that opens and ends on the date
    is_translated: bool
    decimals: int  # of the currency that it is presented in

    @property
    def terms(self) -> Terms:
        return self.inputs.terms

    @property
    def state(self) -> GroupState:
        return self.inputs.state

    def closing_rate(self) -> float:
        """From the group's own major units to the minor units that it is presented in."""
        rate = ExchangeRates.of(self.inputs).closing(self.terms.currency) if self.is_translated else 1.0
        return rate * 10**self.decimals


def states_at(figures: Figures, day: Day) -> dict[str, GroupState]:
    """Of the groups that have been recognised, as the day's close or its accrual leaves them."""
    if day in figures.closes:
        states = {name: from_stored(closed.event.state) for name, closed in figures.closings(day).items()}
    else:
        states = {measurement.group: measurement.state for measurement in figures.booked.accrual(day).measurements}
    return {name: state for name, state in states.items() if state.is_recognised and name in figures.groups}


def groups_at(figures: Figures, day: Day) -> Iterator[GroupAtDate]:
    """Each group that has been recognised, in the order of their names."""
    day = figures.effective(day)
    runner = PeriodRunner(figures.catalogue)
    if day not in figures.closes:
        for measurement in figures.booked.accrual(day).measurements:
            runner.derived_blobs.update(measurement.derived_blobs)
    for inputs in runner.inputs_at(states_at(figures, day), day):
        decimals = figures.decimals[figures.currency(inputs.terms)]
        yield GroupAtDate(inputs, figures.selection.translate, decimals)
