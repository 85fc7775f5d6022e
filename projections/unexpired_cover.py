"""What the unexpired cover of contracts issued under the PAA is expected to cost and to earn, by a report's rows.

The PAA books neither: its LRC is unearned premium. They are valued from the estimates that each group carries.
"""

from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.terms import Model
from ledger.valuation.loss_ratio import value_unexpired_cover
from projections.estimates import groups_at
from projections.figures import Figures
from projections.sums import Key


class UnexpiredCover(NamedTuple):
    losses: MinorUnits = 0
    expenses: MinorUnits = 0
    revenue: MinorUnits = 0

    @property
    def loss_ratio(self) -> float:
        return (self.losses + self.expenses) / self.revenue


def unexpired_cover(figures: Figures, day: Day) -> tuple[dict[Key, UnexpiredCover], list[str]]:
    """With the groups that are left out, since they have neither expected claims nor assumptions."""
    by_row: dict[Key, UnexpiredCover] = {}
    unknown = []
    for group in groups_at(figures, day):
        terms = group.terms
        if terms.model is not Model.PAA or terms.is_held or group.state.premium.unearned <= 0:
            continue
        value = value_unexpired_cover(group.inputs)
        if value is None:
            unknown.append(terms.group)
            continue
        rate = group.closing_rate()
        key = figures.key(terms)
        so_far = by_row.get(key, UnexpiredCover())
        by_row[key] = UnexpiredCover(
            losses=so_far.losses + round_to_minor(value.losses * rate),
            expenses=so_far.expenses + round_to_minor(value.expenses * rate),
            revenue=so_far.revenue + round_to_minor(value.revenue * rate),
        )
    return by_row, unknown
