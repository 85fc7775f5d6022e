"""What one group had paid and expected of its claims before it entered the book."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.domain.money import MinorUnits

ByAccidentYear = Mapping[int, MinorUnits]


class ClaimsHistory(NamedTuple):
    """In the group's own currency, and signed as if it were issued."""

    paid: ByAccidentYear = {}
    ultimates: Mapping[int, ByAccidentYear] = {}  # by the financial year in which they were estimated
    has_payments: bool = False  # whether the inputs say what had been paid at all


def added_up(histories: Sequence[ClaimsHistory]) -> ClaimsHistory:
    paid: Counter[int] = Counter()
    ultimates: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for history in histories:
        paid.update(history.paid)
        for year, amounts in history.ultimates.items():
            ultimates[year].update(amounts)
    return ClaimsHistory(paid, ultimates, any(history.has_payments for history in histories))
