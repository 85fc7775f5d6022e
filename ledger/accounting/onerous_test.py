"""The loss component under the premium allocation approach (57-58).

It is the excess of the fulfilment cash flows for the remaining coverage, which `cost_of_cover` finds, over the
liability. Where nothing gives those, a loss that stands runs off with the premium, and the close says that the group
went untested. Under the simplified policy it also runs off for as long as no fact changes.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ledger.accounting import loss_causes
from ledger.accounting.cost_of_cover import (
    CombinedRatioBasis,
    LossRatioBasis,
    Tested,
    at_combined_ratios,
    cost_of_cover,
    kinds_estimated_anew,
    least_cost,
    loaded_tranches,
)
from ledger.accounting.currency import Currency
from ledger.accounting.earning import Earning
from ledger.accounting.entries import entries_for, posted
from ledger.accounting.loss_component import onerous_warnings
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import movements
from ledger.domain.accounts import Account
from ledger.domain.events.accounting import LossRecognised, LossReversed
from ledger.domain.events.workings.premium_allocation import (
    CombinedRatioTestWorkings,
    LossRatioTestWorkings,
    LossRunOffWorkings,
    OnerousTestWorkings,
)
from ledger.domain.kinds import CLAIM
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.policies import LossRunOff
from ledger.domain.state import LossCause, LossChange
from ledger.valuation import unexpired_cover

ONEROUS = "onerous"  # the profitability of a group of 16(a)
_REMEDY = "Load a loss ratio in `assumptions`, or an estimate of the claims to come (57)"


class LossMeasured(NamedTuple):
    event: LossRecognised | LossReversed | None
    causes: list[LossChange]


def remeasure_loss(
    liability: MinorUnits, loss_component: MinorUnits, tested: Tested, currency: Currency
) -> LossRecognised | LossReversed | None:
    """Take the loss component to the excess of the fulfilment cash flows over the liability (58)."""
    change = max(tested.fulfilment_cash_flows - liability, 0) - loss_component
    if not change:
        return None
    entries = entries_for({movements.LOSS: change})
    workings = _workings(liability, loss_component, tested, currency)
    if change > 0:
        return LossRecognised(entries=entries, workings=workings)
    return LossReversed(entries=entries, workings=workings)


def run_off_loss(loss_component: MinorUnits, ratio: float) -> LossReversed | None:
    """Between tests, the loss component runs off as the premium is earned."""
    change = round_to_minor(loss_component * (1 - ratio)) - loss_component
    if not change:
        return None
    return LossReversed(
        entries=entries_for({movements.LOSS: change}),
        workings=LossRunOffWorkings(loss_component=loss_component, ratio=ratio),
    )


def measure_loss_component(before: Position, period: ValuedPeriod, earning: Earning) -> Position:
    tested = cost_of_cover(before, period, earning)
    if tested is None:
        event, causes = _without_test(before, period, earning)
    elif _is_test_due(period, earning):
        event, causes = _with_test(before, tested, period, earning)
    else:
        event = run_off_loss(before.loss_component, earning.premium_ratio)
        causes = [LossChange(LossCause.ALLOCATION, period.inputs.end, posted(movements.LOSS, event))]

    position = before.after(event)
    for cause, day, amount in causes:
        position = position.with_loss_change(cause, day, amount)
    if period.is_first and position.loss_component > 0:
        position = position._replace(onerous_at_recognition=True)
    warnings = onerous_warnings(before.loss_component, posted(movements.LOSS, event), period.currency)
    if gap := _what_went_untested(position, tested, period, earning):
        warnings += (_about_unearned_premium(WarningCode.NOT_TESTED, gap, _REMEDY, position, period),)
    if tested is not None and tested.basis is None and earning.cover_remains:
        warnings += tuple(_facts_newer_than_the_estimate(position, period))
    if tested is not None and isinstance(tested.basis, LossRatioBasis) and not position.loss_component:
        warnings += tuple(_loss_hidden_by_the_portfolio(position, period, earning))
    return position.with_warnings(warnings)


def _with_test(before: Position, tested: Tested, period: ValuedPeriod, earning: Earning) -> LossMeasured:
    liability = before.balances[Account.PAA_REMAINING]
    event = remeasure_loss(liability, before.loss_component, tested, period.currency)
    return LossMeasured(event, loss_causes.of_test(before, tested, period, earning))


def _without_test(before: Position, period: ValuedPeriod, earning: Earning) -> LossMeasured:
    """The loss runs off with the premium, but not below what the expenses alone would give."""
    event = run_off_loss(before.loss_component, _share_gone(period, earning))
    change = posted(movements.LOSS, event)
    least = least_cost(before, period, earning)
    if least is not None and earning.cover_remains and least.excess_over(before) > before.loss_component + change:
        return _with_test(before, least, period, earning)
    return LossMeasured(event, loss_causes.without_test(before, change, period, earning))


def _is_test_due(period: ValuedPeriod, earning: Earning) -> bool:
    """The simplified policy tests only when the facts and circumstances have changed (57)."""
    inputs = period.inputs
    if inputs.terms.loss_run_off is not LossRunOff.SIMPLIFIED or period.is_first:
        return True
    return bool(
        earning.premium != inputs.state.premium.total
        or loaded_tranches(period)
        or any(step.effect.any() for step in period.roll.steps)
        or kinds_estimated_anew(inputs)
        or unexpired_cover.has_new_assumptions(inputs)
    )


def _share_gone(period: ValuedPeriod, earning: Earning) -> float:
    """The share of the unearned premium that the period earned or gave back."""
    kept = 1 - min(max(earning.premium_ratio, 0.0), 1.0)
    return 1 - kept * (1 - loss_causes.share_given_back(period, earning))


def _what_went_untested(position: Position, tested: Tested | None, period: ValuedPeriod, earning: Earning) -> str:
    """Blank if the test was complete, or if nothing suggests that the group is onerous."""
    is_marked = period.terms.profitability.casefold() == ONEROUS and earning.cover_remains
    if not is_marked and not position.loss_component:
        return ""
    if tested is None and position.loss_component:
        return "is onerous, but nothing gives its claims to come, so its loss component is not tested against them"
    if tested is None:
        return "is marked onerous, but nothing gives its claims to come, so it is not tested and has no loss"
    if isinstance(tested.basis, CombinedRatioBasis) and position.premium.unearned > tested.basis.unearned_premium + 1:
        return "is onerous, and its contracts without a combined_ratio are taken to break even"
    return ""


def _facts_newer_than_the_estimate(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """The estimate prevails in the test, so the close names what it may not have taken in."""
    inputs = period.inputs
    if unexpired_cover.has_new_assumptions(inputs):
        text = "its estimate of the claims to come supersedes its new `assumptions` in the onerous test (57)"
        remedy = "Load a new estimate if the outlook has changed"
        yield _about_unearned_premium(WarningCode.INPUT_SUPERSEDED, text, remedy, position, period)
    has_new_contracts = period.contracts is not None and period.contracts.last_issued >= inputs.start
    if has_new_contracts and CLAIM not in kinds_estimated_anew(inputs):
        text = (
            "has contracts that were issued after its estimate of the claims to come, which its onerous test uses (57)"
        )
        remedy = "Load an estimate that includes them"
        yield _about_unearned_premium(WarningCode.NOT_TESTED, text, remedy, position, period)


def _loss_hidden_by_the_portfolio(position: Position, period: ValuedPeriod, earning: Earning) -> Iterator[GroupWarning]:
    """A portfolio's loss ratio is an average over its profitable contracts too (16, 18)."""
    if period.terms.profitability.casefold() != ONEROUS or not unexpired_cover.assumes_as_its_portfolio(period.inputs):
        return
    rated = at_combined_ratios(position, period, earning)
    loss = 0.0 if rated is None else period.currency.to_major(rated.excess_over(position))
    if loss > period.terms.tolerance:
        text = (
            "has no loss component at its portfolio's loss ratio, though the combined ratios of its contracts give "
            f"{period.terms.show(loss)}. Give the group a row of `assumptions` of its own (57)"
        )
        yield GroupWarning(WarningCode.NOT_TESTED, text, loss)


def _about_unearned_premium(
    code: WarningCode, text: str, remedy: str, position: Position, period: ValuedPeriod
) -> GroupWarning:
    """What a test may have missed is unknown, so the amount is the premium that is at stake."""
    unearned = period.currency.to_major(position.premium.unearned)
    return GroupWarning(code, f"{text}. Its unearned premium is {period.terms.show(unearned)}. {remedy}", abs(unearned))


def _workings(
    liability: MinorUnits, loss_component: MinorUnits, tested: Tested, currency: Currency
) -> OnerousTestWorkings | LossRatioTestWorkings | CombinedRatioTestWorkings:
    fulfilment, basis = tested
    if basis is None:
        return OnerousTestWorkings(liability=liability, loss_component=loss_component, fulfilment=fulfilment)
    if isinstance(basis, CombinedRatioBasis):
        return CombinedRatioTestWorkings(
            loss_component=loss_component, unearned=basis.unearned_premium, cost=basis.cost, expensed=basis.expensed
        )
    cost = basis.cost
    return LossRatioTestWorkings(
        liability=liability,
        loss_component=loss_component,
        unearned=currency.to_minor(basis.unearned_premium),
        loss_ratio=basis.loss_ratio,
        average_accident_date=cost.average_accident_date,
        discount_factor=cost.discount_factor,
        claims=currency.to_minor(cost.claims),
        expenses=currency.to_minor(cost.expenses),
        risk=currency.to_minor(cost.risk),
        refunds=currency.to_minor(cost.refunds),
        fulfilment=fulfilment,
    )
