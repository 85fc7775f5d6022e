"""The loss-recovery component of a treaty that was in force before the book began (C4, C16A-C16C, C20A).

It is the treaty's share of each underlying loss component on the day of the take-on, unless `opening_loss_component`
gives it. It is posted against equity. A treaty that is replayed together with its underlying groups needs none of this,
since it has recovered their losses year by year: see `history`.
"""

from collections.abc import Mapping

from ledger.accounting.currency import currency_of
from ledger.accounting.entries import entries_for
from ledger.accounting.position import Position
from ledger.accounting.transition import opening_loss_component
from ledger.accounting.treaty import Treaty, UnderlyingGroup
from ledger.domain.accounts import Account
from ledger.domain.dates import iso, to_date
from ledger.domain.events.accounting import Recognised
from ledger.domain.events.workings.reinsurance_held import OpeningRecoveryWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movements import TAKE_ON
from ledger.domain.notices import WarningCode
from ledger.domain.terms import Approach, Model, Terms

# Stands for an underlying group in what has been recovered, for a component that belongs to no group in the book.
UNLINKED = ""
# A component that is given may be rounded to whole units of currency.
ROUNDING_OF_GIVEN = 1.0


def has_past(terms: Terms) -> bool:
    """Whether a group was in force before its first day in the book."""
    return terms.is_taken_on or terms.approach is Approach.FULL_RETROSPECTIVE


def take_on_recoveries(position: Position, treaty: Treaty) -> Position:
    terms = treaty.terms
    if not has_past(terms):
        return position
    is_given = terms.opening_loss_component is not None
    for group in treaty.underlying:
        if _is_taken_on_later(group, treaty) and not is_given:
            position = _warn(position, _later_take_on_text(group))
    if not treaty.enters_book(terms):
        return position
    if is_given:
        return _share_out_given(position, treaty)
    for group in treaty.underlying:
        if loss_at_take_on(group, terms) > 0 and group.share and not group.is_replayed_with_treaty:
            position = _take_on_share(position, group, treaty)
    return position


def loss_at_take_on(group: UnderlyingGroup, treaty: Terms) -> MinorUnits:
    """The underlying loss component as the treaty's first day begins."""
    day = treaty.first_day_in_book
    if group.terms.first_day_in_book > day:
        return 0
    return group.loss_before_new_business + sum(loss.amount for loss in group.new_business_losses if loss.date < day)


def share_out_opening_component(opening: MinorUnits, treaty: Treaty) -> dict[str, float]:
    """A component that is given belongs to the underlying groups in proportion to the losses that are covered."""
    covered = _covered_losses(treaty)
    total = _in_treaty_currency(covered, treaty)
    if not total:
        return {UNLINKED: opening}
    return {name: opening * loss / total for name, loss in covered.items()}


def _share_out_given(position: Position, treaty: Treaty) -> Position:
    currency = currency_of(treaty.terms)
    given = opening_loss_component(treaty.terms, currency)
    if not given:  # C16C
        return position
    most = round_to_minor(_in_treaty_currency(_covered_losses(treaty), treaty))
    if treaty.underlying and given - most > currency.to_minor(ROUNDING_OF_GIVEN):
        position = _warn(
            position,
            f"its opening_loss_component of {currency.show(given)} is more than its share of the underlying loss "
            f"components, {currency.show(most)} (B119F). Correct it, or add the groups that `reinsurance` lacks",
            currency.to_major(given - most),
        )
    return position._replace(recovered_losses=share_out_opening_component(given, treaty))


def _covered_losses(treaty: Treaty) -> dict[str, float]:
    """A group that is taken on later in the same period counts too."""
    return {
        group.name: group.share * max(loss_at_take_on(group, treaty.terms), group.loss_before_new_business)
        for group in treaty.underlying
    }


def _in_treaty_currency(losses: Mapping[str, float], treaty: Treaty) -> float:
    day = treaty.terms.first_day_in_book
    return sum(losses[group.name] * treaty.rate_on(group, day) for group in treaty.underlying if losses[group.name])


def _take_on_share(position: Position, group: UnderlyingGroup, treaty: Treaty) -> Position:
    terms = treaty.terms
    is_recovered = _was_entered_in_time(terms, group.terms)
    if doubt := _doubt(terms, group, is_recovered):
        position = _warn(position, doubt)
    if not is_recovered:
        return position

    day = terms.first_day_in_book
    loss = loss_at_take_on(group, terms)
    recovered = group.share * loss
    amount = round_to_minor(recovered * treaty.rate_on(group, day))
    position = position._replace(recovered_losses={**position.recovered_losses, group.name: recovered})
    if not amount:
        return position
    amounts = {TAKE_ON[Account.LOSS_COMPONENT]: amount}  # under the PAA it adds to the asset (70A)
    if terms.model is not Model.PAA:
        amounts[TAKE_ON[Account.PV_REMAINING]] = -amount  # it is a part of the recoveries that are expected
        if terms.approach is Approach.FULL_RETROSPECTIVE:
            amounts[TAKE_ON[Account.CSM]] = amount  # as 66A would have left it (C4(a))
    workings = OpeningRecoveryWorkings(
        date=to_date(day), underlying=group.name, share=group.share, loss=currency_of(group.terms).show(loss)
    )
    return position.after(Recognised(entries=entries_for(amounts), workings=workings))


def _was_entered_in_time(treaty: Terms, underlying: Terms) -> bool:
    """By the day on which the contracts were issued (C16A). The fair value approach has no such condition (C20A)."""
    if treaty.approach is Approach.FAIR_VALUE:
        return True
    if treaty.entered_date is not None:
        return treaty.entered_date <= underlying.first_locked_in
    is_inception_unknown = treaty.is_taken_on and treaty.locked_in_date is None
    return is_inception_unknown or treaty.first_locked_in <= underlying.first_locked_in


def _doubt(treaty: Terms, group: UnderlyingGroup, is_recovered: bool) -> str:
    """What had to be assumed, and what would settle it. Blank if nothing was."""
    if treaty.approach is Approach.FAIR_VALUE:
        return ""
    if not is_recovered:
        if treaty.entered_date is not None:
            return ""
        return (
            f"recovers nothing of the loss component of {group.name}, which began before it (C16A). "
            f"If it was entered into by {iso(group.terms.first_locked_in)}, give its entered_date"
        )
    taken = f"takes on its share of the loss component of {group.name}"
    if treaty.approach is Approach.FULL_RETROSPECTIVE:
        return (
            f"{taken} and adjusts its CSM by as much, since that group is not replayed to the same date in the same "
            "currency. For other amounts, take it on with opening_csm and opening_loss_component"
        )
    if treaty.approach is None:
        return f"{taken}, since its opening_loss_component is blank. If it has none, give 0"
    is_issue_unknown = group.terms.is_taken_on and group.terms.locked_in_date is None
    if is_issue_unknown or (treaty.entered_date is None and treaty.locked_in_date is None):
        return (
            f"{taken}, as if it was entered into by the time that group was issued (C16A). "
            "If it was not, give 0 as its opening_loss_component"
        )
    return ""


def _is_taken_on_later(group: UnderlyingGroup, treaty: Treaty) -> bool:
    is_later = group.terms.first_day_in_book > treaty.terms.first_day_in_book
    return is_later and treaty.enters_book(group.terms) and group.loss_before_new_business > 0


def _later_take_on_text(group: UnderlyingGroup) -> str:
    return (
        f"recovers nothing of the loss component with which {group.name} is taken on, since it was in the book by "
        "then. Take both on at the same date (C16A, C20A)"
    )


def _warn(position: Position, text: str, amount: float = 0.0) -> Position:
    return position.with_warning(WarningCode.LOSS_RECOVERY_AT_TRANSITION, text, amount)
