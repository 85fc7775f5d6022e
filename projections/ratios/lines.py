"""The amounts behind the ratios, and the definition of each ratio.

Revenue and costs are both positive. So are a treaty's premiums and its recoveries, and net is gross less reinsurance.
A ratio is only ever worked out from amounts that have been added up: ratios themselves cannot be added or averaged.
"""

from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum, auto
from typing import TypeVar


class Basis(StrEnum):
    GROSS = auto()
    REINSURANCE = auto()
    NET = auto()


class AmountLine(StrEnum):
    """In the order of the report."""

    REVENUE = auto()
    CURRENT_CLAIMS = auto()  # undiscounted, as are the prior years' and the handling costs
    CURRENT_DISCOUNTING = auto()
    CURRENT_RISK = auto()
    CURRENT_YEAR = auto()
    PRIOR_CLAIMS = auto()
    PRIOR_DISCOUNTING = auto()
    PRIOR_RISK = auto()
    PRIOR_YEARS = auto()
    ONEROUS_CONTRACTS = auto()
    CLAIMS_DEPENDENT = auto()
    CHANGE_OF_RULES = auto()
    OTHER_COSTS = auto()
    CLAIMS_COST = auto()
    ACQUISITION = auto()
    HANDLING = auto()
    HANDLING_DISCOUNTING = auto()
    EXPENSES = auto()
    SERVICE_EXPENSES = auto()
    SERVICE_RESULT = auto()


class RatioLine(StrEnum):
    LOSS_RATIO = auto()
    CURRENT_YEAR_RATIO = auto()  # of which
    PRIOR_YEAR_RATIO = auto()  # of which
    OTHER_LOSS_RATIO = auto()  # of which
    EXPENSE_RATIO = auto()
    COMBINED_RATIO = auto()
    UNDISCOUNTED_LOSS_RATIO = auto()
    UNDISCOUNTED_CURRENT_YEAR_RATIO = auto()  # of which
    UNDISCOUNTED_PRIOR_YEAR_RATIO = auto()  # of which
    UNDISCOUNTED_EXPENSE_RATIO = auto()
    UNDISCOUNTED_COMBINED_RATIO = auto()
    NET_OVER_GROSS_RATIO = auto()


SignedLines = Mapping[AmountLine, int]


def _all_of(*lines: AmountLine) -> dict[AmountLine, int]:
    return dict.fromkeys(lines, 1)


def _without(line: AmountLine, *parts: AmountLine) -> dict[AmountLine, int]:
    return {line: 1, **dict.fromkeys(parts, -1)}


_OTHER_LOSSES = (
    AmountLine.ONEROUS_CONTRACTS,
    AmountLine.CLAIMS_DEPENDENT,
    AmountLine.CHANGE_OF_RULES,
    AmountLine.OTHER_COSTS,
)
_CLAIMS_DISCOUNTING = (AmountLine.CURRENT_DISCOUNTING, AmountLine.PRIOR_DISCOUNTING)

# Each after any subtotal that is among its parts.
SUBTOTALS: Mapping[AmountLine, SignedLines] = {
    AmountLine.CURRENT_YEAR: _all_of(
        AmountLine.CURRENT_CLAIMS, AmountLine.CURRENT_DISCOUNTING, AmountLine.CURRENT_RISK
    ),
    AmountLine.PRIOR_YEARS: _all_of(AmountLine.PRIOR_CLAIMS, AmountLine.PRIOR_DISCOUNTING, AmountLine.PRIOR_RISK),
    AmountLine.CLAIMS_COST: _all_of(AmountLine.CURRENT_YEAR, AmountLine.PRIOR_YEARS, *_OTHER_LOSSES),
    AmountLine.EXPENSES: _all_of(AmountLine.ACQUISITION, AmountLine.HANDLING, AmountLine.HANDLING_DISCOUNTING),
    AmountLine.SERVICE_EXPENSES: _all_of(AmountLine.CLAIMS_COST, AmountLine.EXPENSES),
    AmountLine.SERVICE_RESULT: _without(AmountLine.REVENUE, AmountLine.SERVICE_EXPENSES),
}

# What each ratio sets against the revenue of the same basis.
NUMERATORS: Mapping[RatioLine, SignedLines] = {
    RatioLine.CURRENT_YEAR_RATIO: _all_of(AmountLine.CURRENT_YEAR),
    RatioLine.PRIOR_YEAR_RATIO: _all_of(AmountLine.PRIOR_YEARS),
    RatioLine.OTHER_LOSS_RATIO: _all_of(*_OTHER_LOSSES),
    RatioLine.LOSS_RATIO: _all_of(AmountLine.CLAIMS_COST),
    RatioLine.EXPENSE_RATIO: _all_of(AmountLine.EXPENSES),
    RatioLine.COMBINED_RATIO: _all_of(AmountLine.SERVICE_EXPENSES),
    RatioLine.UNDISCOUNTED_CURRENT_YEAR_RATIO: _without(AmountLine.CURRENT_YEAR, AmountLine.CURRENT_DISCOUNTING),
    RatioLine.UNDISCOUNTED_PRIOR_YEAR_RATIO: _without(AmountLine.PRIOR_YEARS, AmountLine.PRIOR_DISCOUNTING),
    RatioLine.UNDISCOUNTED_LOSS_RATIO: _without(AmountLine.CLAIMS_COST, *_CLAIMS_DISCOUNTING),
    RatioLine.UNDISCOUNTED_EXPENSE_RATIO: _without(AmountLine.EXPENSES, AmountLine.HANDLING_DISCOUNTING),
    RatioLine.UNDISCOUNTED_COMBINED_RATIO: _without(
        AmountLine.SERVICE_EXPENSES, *_CLAIMS_DISCOUNTING, AmountLine.HANDLING_DISCOUNTING
    ),
}

Amounts = Mapping[AmountLine, int]  # in minor units; a line that is absent is nil
Ratios = Mapping[RatioLine, float | None]
Amount = TypeVar("Amount", int, Decimal)  # minor units, or the amounts of a report


def by_basis(gross: Amounts, reinsurance: Amounts) -> dict[Basis, Amounts]:
    """Every line, with the subtotals filled in."""
    net = {line: gross.get(line, 0) - reinsurance.get(line, 0) for line in AmountLine}
    return {basis: _with_subtotals(amounts) for basis, amounts in zip(Basis, (gross, reinsurance, net), strict=True)}


def ratios_on(basis: Basis, amounts: Mapping[Basis, Mapping[AmountLine, Amount]]) -> Ratios:
    own = amounts[basis]
    ratios = {ratio: _over(_sum_of(lines, own), own[AmountLine.REVENUE]) for ratio, lines in NUMERATORS.items()}
    ratios[RatioLine.NET_OVER_GROSS_RATIO] = None
    if basis is Basis.NET:
        gross_revenue = amounts[Basis.GROSS][AmountLine.REVENUE]
        ratios[RatioLine.NET_OVER_GROSS_RATIO] = _over(gross_revenue - own[AmountLine.SERVICE_RESULT], gross_revenue)
    return ratios


def _over(cost: int | Decimal, revenue: int | Decimal) -> float | None:
    """Over negative revenue a cost would look like a gain, so there is no ratio."""
    return float(cost / revenue) if revenue > 0 else None


def _with_subtotals(amounts: Amounts) -> Amounts:
    lines = {line: amounts.get(line, 0) for line in AmountLine}
    for subtotal, parts in SUBTOTALS.items():
        lines[subtotal] = _sum_of(parts, lines)
    return lines


def _sum_of(parts: SignedLines, amounts: Mapping[AmountLine, Amount]) -> Amount | int:
    return sum(sign * amounts[line] for line, sign in parts.items())
