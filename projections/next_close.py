"""The next close: when it is due, and what would come of it.

The close is really measured, as it would be by the command, and nothing is stored.
"""

from typing import NamedTuple

from ledger.domain.dates import Day, add_months, period_ends
from ledger.domain.errors import Refused
from ledger.domain.notices import GroupWarning
from ledger.services.batches import GroupsRefused
from ledger.services.measuring import PeriodRunner
from projections.figures import Figures

_LONGEST_QUARTER = 92  # days


class TrialClose(NamedTuple):
    refusals: list[str]
    warnings: list[tuple[str, GroupWarning]]  # each with its group, as far as measuring got


def next_close(figures: Figures) -> Day:
    """One period after the last close. The first is at the end of the book's first quarter."""
    if figures.closes:
        return int(add_months(figures.closes[-1], figures.months_between_closes()))
    first_day = figures.catalogue.first_day()
    return period_ends(first_day - 1, first_day + _LONGEST_QUARTER, "quarter")[0]


def trial_close(figures: Figures, day: Day) -> TrialClose:
    warnings: list[tuple[str, GroupWarning]] = []
    try:
        for measurements in PeriodRunner(figures.catalogue).measure(figures.book.last_close, day, figures.groups):
            for measurement in measurements:
                warnings += [(measurement.group, warning) for warning in measurement.warnings]
    except GroupsRefused as refusal:
        return TrialClose(list(refusal.reasons), warnings)
    except Refused as refusal:
        return TrialClose([str(refusal)], warnings)
    return TrialClose([], warnings)
