"""Each group's amounts behind the ratios, for one close or one accrual.

The table of movements gives every posting of the insurance service result its line, so the lines add up to the income
statement. What the close stored of its claims then only moves amounts from one line to another.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ledger.domain.accounts import Account
from ledger.domain.dates import Day
from ledger.domain.events.rules import TAKE_UP_STEP
from ledger.domain.movement import Movement
from ledger.domain.note_lines import CostLine
from ledger.domain.state import ClaimsAnalysis
from projections.figures import Figures
from projections.ratios.lines import AmountLine
from projections.ratios.stored_analyses import Estimated, claims_analyses

GroupAmounts = dict[str, Counter[AmountLine]]

_LINE_OF_COST = {
    CostLine.CLAIMS: AmountLine.CURRENT_CLAIMS,
    CostLine.RISK_ADJUSTMENT: AmountLine.CURRENT_RISK,
    CostLine.CLAIMS_DEPENDENT: AmountLine.CLAIMS_DEPENDENT,
    CostLine.ONEROUS: AmountLine.ONEROUS_CONTRACTS,
    CostLine.OTHER: AmountLine.OTHER_COSTS,
    CostLine.ACQUISITION: AmountLine.ACQUISITION,
    CostLine.HANDLING: AmountLine.HANDLING,
}
_BY_ACCIDENT_YEAR = (CostLine.CLAIMS, CostLine.RISK_ADJUSTMENT)


class PeriodAmounts(NamedTuple):
    groups: GroupAmounts  # a treaty's are signed as if it were issued
    estimated: dict[str, Estimated]


def amounts_since_last_close(figures: Figures, day: Day) -> PeriodAmounts:
    """From the close before a day up to that day."""
    posted = list(figures.movements(figures.book.close_before(day) + 1, day, by_step=True))
    groups: GroupAmounts = defaultdict(Counter)
    for terms, movement, step, amount in posted:
        for line, sign in places_of(movement, step):
            groups[terms.group][line] += sign * terms.sign * amount
    analyses, estimated = claims_analyses(figures, day, posted)
    for group, analysis in analyses.items():
        groups[group].update(_moved_by(analysis))
    return PeriodAmounts(dict(groups), estimated)


def places_of(movement: Movement, step: str = "") -> Iterator[tuple[AmountLine, int]]:
    """The lines that a movement enters, each with its sign."""
    if sign := movement.sign_on(Account.REVENUE):
        yield AmountLine.REVENUE, sign
    if movement.cost_line and (sign := -movement.sign_on(Account.EXPENSES)):
        # What new rules change in earlier closes is neither this year's claims nor their development.
        is_of_earlier_closes = step == TAKE_UP_STEP and movement.cost_line in _BY_ACCIDENT_YEAR
        yield AmountLine.CHANGE_OF_RULES if is_of_earlier_closes else _LINE_OF_COST[movement.cost_line], sign


def _moved_by(analysis: ClaimsAnalysis) -> dict[AmountLine, int]:
    """They add up to nil."""
    return {
        AmountLine.CURRENT_CLAIMS: -analysis.prior_claims - analysis.current_discounting,
        AmountLine.CURRENT_DISCOUNTING: analysis.current_discounting,
        AmountLine.CURRENT_RISK: -analysis.prior_risk,
        AmountLine.PRIOR_CLAIMS: analysis.prior_claims - analysis.prior_discounting,
        AmountLine.PRIOR_DISCOUNTING: analysis.prior_discounting,
        AmountLine.PRIOR_RISK: analysis.prior_risk,
        AmountLine.HANDLING: -analysis.handling_discounting,
        AmountLine.HANDLING_DISCOUNTING: analysis.handling_discounting,
    }
