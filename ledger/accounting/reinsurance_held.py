"""The loss-recovery component of reinsurance held (66A-66B, 70A, B119C-B119F).

When underlying contracts make a loss, the treaty's share of it is income at once, and not spread through its CSM. The
loss-recovery component records that income. It then follows each underlying loss component change by change, for the
part that was recovered, so that the two run off together. Under the premium allocation approach there is no CSM, and
the recovery adds to the asset for remaining coverage (70A).

What has been recovered is carried for each underlying group, unrounded and in that group's minor units. For a treaty
that is taken on, it starts from what `opening_recovery` finds.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ledger.accounting.contractual_service_margin import CsmLayer
from ledger.accounting.currency import currency_of
from ledger.accounting.entries import Entries, entries_for
from ledger.accounting.opening_recovery import UNLINKED, has_past, take_on_recoveries
from ledger.accounting.position import Position
from ledger.accounting.treaty import Treaty, UnderlyingGroup
from ledger.domain import movements
from ledger.domain.events.accounting import ReinsuranceRecovered
from ledger.domain.events.workings.reinsurance_held import DayOneRecoveryWorkings, LaterRecoveryWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.state import LossCause, LossChange
from ledger.domain.terms import Approach, Model, Terms

Recovered = Mapping[str, float]  # by underlying group


class DayOneRecoveries(NamedTuple):
    position: Position
    csm_layers: list[CsmLayer]


class RecoveryChange(NamedTuple):
    cause: LossCause
    amount: float


class RecoveryRollForward(NamedTuple):
    """What moves the loss-recovery component after new business, in the treaty's minor units."""

    future_service: float
    finance: float
    allocation: float
    closing: MinorUnits
    recovered: Recovered


def recovery_of(loss: MinorUnits, share: float, recoverable: float, recovered: float) -> float:
    """The treaty's share of an underlying loss (B119D), or of its reversal.

    `recoverable` is the part of the loss that counts, from 0 to 1. A reversal takes back at most what has been
    `recovered` so far.
    """
    if loss > 0:
        return share * loss * recoverable
    return max(share * loss, -recovered)  # B119F


def recover_day_one_loss(
    group: UnderlyingGroup, loss: MinorUnits, recovery: MinorUnits, terms: Terms, is_first_period: bool
) -> ReinsuranceRecovered | None:
    """Recognise the recovery as income and adjust the CSM for it (66A)."""
    if not recovery:
        return None
    if is_first_period and terms.approach is Approach.BUSINESS_COMBINATION:
        amounts = {movements.GOODWILL: recovery}  # B95C
    else:
        amounts = {movements.LOSS_RECOVERY: recovery}
    if terms.model is not Model.PAA:
        amounts[movements.LOSS_RECOVERY_CSM] = recovery
    workings = DayOneRecoveryWorkings(
        underlying=group.name, share=group.share, loss=currency_of(group.terms).show(loss)
    )
    return ReinsuranceRecovered(entries=entries_for(amounts), workings=workings)


def recover_day_one_losses(position: Position, treaty: Treaty, is_first_period: bool) -> DayOneRecoveries:
    """Recover the losses on the period's underlying new business, if the treaty was entered into by then (B119C)."""
    terms = treaty.terms
    csm = position.csm
    position = take_on_recoveries(position, treaty)
    layers = [CsmLayer(terms.first_day_in_book, position.csm - csm)] if position.csm != csm else []
    recovered = dict(position.recovered_losses)
    for group in treaty.underlying:
        losses = group.new_business_losses
        if has_past(terms):  # earlier ones are in its opening component
            losses = [loss for loss in losses if loss.date >= terms.first_day_in_book]
        if is_first_period and _was_already_onerous(group, terms):
            earlier = LossChange(LossCause.NEW_BUSINESS, group.terms.recognition_date, group.loss_before_new_business)
            losses = [earlier, *losses]
            position = position.with_warnings(_late_treaty_warnings(group, treaty))
        for loss in losses:
            so_far = recovered.get(group.name, 0.0)
            recoverable = 1.0 if terms.treaty_entered <= loss.date else 0.0
            recovery = recovery_of(loss.amount, group.share, recoverable, so_far)
            recovered[group.name] = so_far + recovery
            amount = round_to_minor(recovery * treaty.average_rate(group))
            position = position.after(recover_day_one_loss(group, loss.amount, amount, terms, is_first_period))
            layers.append(CsmLayer(max(loss.date, terms.recognition_date), amount))
    return DayOneRecoveries(position._replace(recovered_losses=recovered), layers)


def new_underlying_losses(treaty: Treaty) -> float:
    """The treaty's share of the losses for future service that arose in the period, before any reversal."""
    return sum(
        group.share * change.amount * treaty.average_rate(group)
        for group in treaty.underlying
        for change in group.loss_changes
        if change.cause is LossCause.FUTURE_SERVICE and change.amount > 0
    )


def recoverable_part(losses: float, own_gain: MinorUnits, model: Model) -> float:
    """A later loss is recovered only as far as the treaty's own cash flows improved with it (66(c)(i)-(ii), 66B)."""
    if model is Model.PAA or not losses:
        return 1.0
    return min(max(own_gain / losses, 0.0), 1.0)


def follow_change(
    change: LossChange, group: UnderlyingGroup, standing: MinorUnits, recovered: float, recoverable: float, model: Model
) -> RecoveryChange:
    """What a later change in an underlying loss component, from `standing`, does to the amount `recovered` (B119F)."""
    if change.cause is LossCause.FUTURE_SERVICE:
        return RecoveryChange(change.cause, recovery_of(change.amount, group.share, recoverable, recovered))
    in_proportion = recovered * change.amount / standing if standing else 0.0
    if change.cause is not LossCause.TIMING:
        return RecoveryChange(change.cause, in_proportion)
    # The group has earned its premium ahead of its claims. A PAA treaty has expensed its own in the same way, and so
    # recovers the loss. Under the general model the asset holds those recoveries already, and there is no income.
    if model is Model.PAA:
        return RecoveryChange(LossCause.FUTURE_SERVICE, in_proportion if standing else group.share * change.amount)
    return RecoveryChange(LossCause.ALLOCATION, in_proportion)


def roll_recoveries(opening: Recovered, treaty: Treaty, recoverable: float, ratio: float) -> RecoveryRollForward:
    """`ratio` is the period's share of the cover that the treaty had left."""
    recovered = {}
    totals = dict.fromkeys(LossCause, 0.0)
    closing = 0.0
    for group in treaty.underlying:
        so_far = opening.get(group.name, 0.0)
        standing = group.loss_after_new_business
        for change in group.later_changes:
            cause, amount = follow_change(change, group, standing, so_far, recoverable, treaty.terms.model)
            so_far += amount
            standing += change.amount
            totals[cause] += amount * treaty.average_rate(group)
        if ratio < 1 and group.loss_component and (group.name in opening or group.later_changes):
            recovered[group.name] = so_far
        closing += recovered.get(group.name, 0.0) * treaty.closing_rate(group)
    if UNLINKED in opening:  # with no loss component to follow, it runs off with the treaty's own cover
        left = opening[UNLINKED] * (1 - min(max(ratio, 0.0), 1.0))
        totals[LossCause.ALLOCATION] += left - opening[UNLINKED]
        closing += left
        if left:
            recovered[UNLINKED] = left
    return RecoveryRollForward(
        future_service=totals[LossCause.FUTURE_SERVICE],
        finance=totals[LossCause.FINANCE],
        allocation=totals[LossCause.ALLOCATION],
        closing=round_to_minor(closing),
        recovered=recovered,
    )


def recover_later_losses(position: Position, treaty: Treaty, own_gain: MinorUnits, ratio: float) -> Position:
    """Later losses and their reversals, finance, and the run-off.

    `own_gain` is the treaty's for future service, and `ratio` the period's share of the cover that it had left.
    """
    cover_remains = ratio < 1
    losses = new_underlying_losses(treaty)
    recoverable = recoverable_part(losses, own_gain, treaty.terms.model)
    roll = roll_recoveries(position.recovered_losses, treaty, recoverable, ratio)
    entries = _later_recovery_entries(position.loss_component, roll, treaty, cover_remains)
    event = None
    if entries:
        workings = LaterRecoveryWorkings(
            underlying_losses=round_to_minor(losses), counts=recoverable, closing=roll.closing
        )
        event = ReinsuranceRecovered(entries=entries, workings=workings)
    return position.after(event)._replace(recovered_losses=roll.recovered)


def _later_recovery_entries(
    opening: MinorUnits, roll: RecoveryRollForward, treaty: Treaty, cover_remains: bool
) -> Entries:
    """Take the component to its closing amount. The run-off is whatever the other causes leave unexplained."""
    recovery = round_to_minor(roll.future_service)
    finance = round_to_minor(roll.finance)
    unexplained = roll.closing - opening - recovery - finance - round_to_minor(roll.allocation)
    rounding = 1 + len(treaty.underlying)  # the closing amount, and each group's day-one recovery
    if cover_remains and treaty.spans_currencies:
        finance += unexplained  # the rate between the two currencies moved
    elif recovery and not roll.allocation and abs(unexplained) <= rounding:
        recovery += unexplained
    run_off = opening + recovery + finance - roll.closing

    if treaty.terms.model is Model.PAA:
        amounts = {
            movements.LOSS_RECOVERY: recovery,
            movements.PAA_RECOVERY_FINANCE: finance,
            movements.PAA_RECOVERY_RUN_OFF: run_off,
        }
    else:
        amounts = {
            movements.LOSS_RECOVERY: recovery,
            movements.LOSS_RECOVERY_CSM: recovery,  # 66(c)(i)-(ii), or 66(bb) for a reversal without new cash flows
            movements.LOSS_FINANCE: finance,
            movements.LOSS_OUT_OF_REVENUE: run_off,  # 66B
            movements.LOSS_ALLOCATED: run_off,
        }
    return entries_for(amounts)


def _late_treaty_warnings(group: UnderlyingGroup, treaty: Treaty) -> tuple[GroupWarning, ...]:
    """A renewal that is entered in the period comes after all earlier losses, whatever their dates."""
    if group.is_covered_in_part and treaty.terms.treaty_entered >= treaty.rates.first_day:
        return ()
    loss = currency_of(group.terms).show(group.loss_before_new_business)
    text = f"{group.name} was already onerous; all its loss is dated to its recognition (B119C), and it is {loss}"
    amount = currency_of(treaty.terms).to_major(group.loss_before_new_business * treaty.average_rate(group))
    return (GroupWarning(WarningCode.LATE_TREATY, text, amount),)


def _was_already_onerous(group: UnderlyingGroup, treaty: Terms) -> bool:
    """Whether a new treaty finds a loss from earlier periods. Not if either was taken on: see C16A."""
    return bool(group.loss_before_new_business) and not treaty.is_taken_on and not group.terms.is_taken_on
