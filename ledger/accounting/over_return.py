"""The over-return: a policy for releasing the CSM of participating contracts that counters the bow wave.

The CSM is measured at risk-free rates, while the assets are expected to earn more. Each period's extra return adds to
the CSM and is spread over the periods that remain, so profit piles up late in the group's life. Under these policies
the CSM is released as if it already included that return. The standard does not describe them: each is an entity's own
reading of B119(b), and the plain release is the default.
"""

from typing import NamedTuple

from ledger.accounting.contractual_service_margin import OverReturn
from ledger.accounting.currency import Currency
from ledger.domain.kinds import EXCESS_RETURN, PVFP_REAL_WORLD, PVFP_RISK_NEUTRAL
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.valuation.actuals import Actuals

_NO_FUTURE_PROFITS = GroupWarning(
    WarningCode.NO_OVER_RETURN, "has no actual pvfp_real_world and pvfp_risk_neutral; the last excess is run off"
)
_NO_EXCESS_RETURN = GroupWarning(
    WarningCode.NO_OVER_RETURN, "has no actual excess_return; the release is the plain one"
)


class OverReturnMeasured(NamedTuple):
    over_return: OverReturn
    carried: MinorUnits  # what is left for later periods
    warning: GroupWarning | None  # if it lacked the actuals that it needs


def long_term_over_return(
    actuals: Actuals, carried: MinorUnits, ratio: float, currency: Currency
) -> OverReturnMeasured:
    """The future profit in the real world less that at risk-free rates, released like the CSM itself."""
    real_world = actuals.level(PVFP_REAL_WORLD)
    risk_neutral = actuals.level(PVFP_RISK_NEUTRAL)
    if real_world is None or risk_neutral is None:
        excess = carried
        warning = _NO_FUTURE_PROFITS
    else:
        excess = max(currency.to_minor(real_world.amount - risk_neutral.amount), 0)
        warning = None
    return OverReturnMeasured(OverReturn(excess, ratio), round_to_minor(excess * (1 - ratio)), warning)


def short_term_over_return(
    actuals: Actuals, carried: MinorUnits, ratio: float, currency: Currency
) -> OverReturnMeasured:
    """The period's own excess return. The plain release has taken its share `ratio`, so the add-on is the rest."""
    excess = max(currency.to_minor(actuals.totals()[EXCESS_RETURN]), 0)
    warning = None if actuals.has(EXCESS_RETURN) else _NO_EXCESS_RETURN
    return OverReturnMeasured(OverReturn(excess, 1 - ratio), carried, warning)
