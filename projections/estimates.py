"""The estimates that the groups carry at a date, for the figures that no entry holds.

When the CSM will be released, or when the cash flows fall due, follows from the estimates behind the balances. A close
records which estimates still apply, and between closes the accrual does.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.domain.state import GroupState, from_stored, to_stored
from ledger.domain.terms import Terms
from ledger.measurement.currency import rate_on
from ledger.measurement.period import Outlook, Period
from ledger.services.running import Run, old_state
from projections.figures import Figures


class GroupAtDate(NamedTuple):
    terms: Terms
    state: GroupState
    inputs: Period  # of a period that opens and ends on the date
    is_translated: bool
    decimals: int  # of the currency that it is presented in

    def closing_rate(self) -> float:
        """From the group's own major units to the minor units that it is presented in."""
        rate = rate_on(self.inputs, self.terms.currency, self.inputs.end) if self.is_translated else 1.0
        return rate * 10**self.decimals


def groups_at(figures: Figures, day: Day) -> Iterator[GroupAtDate]:
    """Each group that has been recognised, in the order of their names."""
    day = figures.effective(day)
    runner = Run(figures.catalogue, lambda terms: Outlook())
    if day in figures.closes:
        states = {name: from_stored(closed.event.state) for name, closed in figures.closings(day).items()}
    else:
        states = {}
        for measurement in figures.booked.accrual(day).measurements:
            states[measurement.group] = measurement.state
            runner.derived.update(measurement.derived_blobs)
    recognised = {name: state for name, state in states.items() if state.is_recognised and name in figures.groups}
    for inputs in runner.standing({name: old_state(to_stored(state)) for name, state in recognised.items()}, day):
        terms = inputs.terms
        decimals = figures.decimals[figures.currency(terms)]
        yield GroupAtDate(terms, recognised[terms.group], inputs, figures.selection.translate, decimals)
