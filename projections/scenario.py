"""A scenario: the figures of closes that are measured and not stored, future ones or past ones under other assumptions.

It opens from the balances that were booked at one close, and folds each simulated period onto them.
"""

from collections.abc import Sequence

from ledger.domain.dates import Day
from ledger.services import simulate
from ledger.services.simulate import NO_SHOCK, Shock
from projections.figures import Figures
from projections.simulated import SimulatedFigures, fold_period


def scenario(figures: Figures, after: Day, days: Sequence[Day], shock: Shock = NO_SHOCK, **policies: str) -> Figures:
    """The same groups, closed on each of the days. `policies` replace columns of their terms."""
    groups = {name: terms.changed(**policies) if policies else terms for name, terms in figures.groups.items()}
    opening = figures.booked.balances_at_close(after)
    periods = {}
    for day, measurements in simulate.project(figures.catalogue, groups, after, days, shock):
        periods[day] = fold_period(opening, measurements, figures.groups, figures.selection.translate)
        opening = periods[day].balances
    return figures.with_source(SimulatedFigures(periods))
