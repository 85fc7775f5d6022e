"""The loss-recovery component of reinsurance held (66A-66B, 70A, B119C-B119F).

When underlying contracts make a loss, the treaty's share of it is income at once, and not spread through its CSM. The
loss-recovery component records that income. It then follows each underlying loss component change by change, for the
part that was recovered, so that the two run off together. Under the premium allocation approach there is no CSM, and
the recovery adds to the asset for remaining coverage (70A).

What has been recovered is carried for each underlying group, unrounded and in that group's minor units.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ledger.accounting.contractual_service_margin import CsmLayer
from ledger.accounting.currency import currency_of
from ledger.accounting.entries import Entries, entries_for
from ledger.accounting.position import Position
from ledger.accounting.transition import opening_loss_component
from ledger.accounting.treaty import Treaty, UnderlyingGroup
from ledger.domain import movements
from ledger.domain.events.accounting import ReinsuranceRecovered
from ledger.domain.events.workings.reinsurance_held import DayOneRecoveryWorkings, LaterRecoveryWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.notices import WarningCode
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
    recovered = dict(position.recovered_losses)
    layers = []
    for group in treaty.underlying:
        losses = group.new_business_losses
        if is_first_period and _was_already_onerous(group, terms):
            earlier = LossChange(LossCause.NEW_BUSINESS, group.terms.recognition_date, group.loss_before_new_business)
            losses = [earlier, *losses]
            text = f"{group.name} was already onerous; all its loss is dated to its recognition (B119C)"
            position = position.with_warning(WarningCode.LATE_TREATY, text)
        for loss in losses:
            so_far = recovered.get(group.name, 0.0)
            recoverable = 1.0 if terms.treaty_entered <= loss.date else 0.0
            recovery = recovery_of(loss.amount, group.share, recoverable, so_far)
            recovered[group.name] = so_far + recovery
            amount = round_to_minor(recovery * treaty.average_rate(group))
            position = position.after(recover_day_one_loss(group, loss.amount, amount, terms, is_first_period))
            layers.append(CsmLayer(max(loss.date, terms.recognition_date), amount))
    if is_first_period and terms.opening_loss_component:
        recovered = share_out_opening_component(recovered, opening_loss_component(terms, currency_of(terms)), treaty)
    return DayOneRecoveries(position._replace(recovered_losses=recovered), layers)


def share_out_opening_component(recovered: Recovered, opening: MinorUnits, treaty: Treaty) -> dict[str, float]:
    """A loss-recovery component that is taken on belongs to the underlying groups in proportion to their losses."""
    weights = {group.name: group.share * group.loss_after_new_business for group in treaty.underlying}
    total = sum(weights[group.name] * treaty.average_rate(group) for group in treaty.underlying)
    shared = dict(recovered)
    for name, weight in weights.items():
        part = opening * weight / total if total else 0.0
        shared[name] = shared.get(name, 0.0) + part
    return shared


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


def follow_loss_component(group: UnderlyingGroup, recovered: float, recoverable: float) -> Iterator[RecoveryChange]:
    """What each later change in an underlying loss component does to the amount recovered (B119F)."""
    loss_component = group.loss_after_new_business
    for change in group.later_changes:
        if change.cause is LossCause.FUTURE_SERVICE:
            amount = recovery_of(change.amount, group.share, recoverable, recovered)
        elif loss_component:
            amount = recovered * change.amount / loss_component  # finance and run-off, in proportion
        else:
            amount = 0.0
        recovered += amount
        loss_component += change.amount
        yield RecoveryChange(change.cause, amount)


def roll_recoveries(opening: Recovered, treaty: Treaty, recoverable: float, cover_remains: bool) -> RecoveryRollForward:
    recovered = dict(opening)
    totals = dict.fromkeys(LossCause, 0.0)
    for group in treaty.underlying:
        for change in follow_loss_component(group, recovered.get(group.name, 0.0), recoverable):
            recovered[group.name] = recovered.get(group.name, 0.0) + change.amount
            totals[change.cause] += change.amount * treaty.average_rate(group)
        if not (cover_remains and group.loss_component):
            recovered.pop(group.name, None)
    closing = sum(recovered.get(group.name, 0.0) * treaty.closing_rate(group) for group in treaty.underlying)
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
    roll = roll_recoveries(position.recovered_losses, treaty, recoverable, cover_remains)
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


def _was_already_onerous(group: UnderlyingGroup, treaty: Terms) -> bool:
    """Whether a new treaty finds a loss from earlier periods. Where either was taken on, its recovery is given."""
    return bool(group.loss_before_new_business) and not treaty.is_taken_on and not group.terms.is_taken_on
