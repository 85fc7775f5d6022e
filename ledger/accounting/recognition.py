"""Initial recognition of new business under the general model and the variable fee approach (38, 47, 65, B93-B95A).

The contracts that a group recognises on one day are a tranche (28). Its fulfilment cash flows are posted against the
CSM, so that no profit arises. If that would leave the CSM of contracts issued negative, the excess is a loss at once.
Reinsurance held cannot be onerous (68): its CSM is a net cost or a net gain, and keeps either sign.

A group that was in force before the book began is not new business: see `transition`.
"""

from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for, posted
from ledger.accounting.loss_component import loss_to_recognise
from ledger.accounting.position import Position
from ledger.domain import movements
from ledger.domain.dates import Day, iso, to_date
from ledger.domain.events.accounting import Recognised
from ledger.domain.events.workings.recognition import NewBusinessWorkings
from ledger.domain.kinds import ACQUISITION, PREMIUM
from ledger.domain.money import MinorUnits
from ledger.domain.notices import WarningCode
from ledger.domain.state import LossCause
from ledger.domain.terms import Approach, Terms
from ledger.valuation.curves import Curve
from ledger.valuation.roll_forward import Tranche, present_value, risk


class InitialMeasurement(NamedTuple):
    """A tranche's fulfilment cash flows on the day of its recognition (32(a))."""

    date: Day
    present_value: MinorUnits  # outflows less inflows
    risk_adjustment: MinorUnits
    premiums: MinorUnits = 0  # these two are parts of the present value, which the note on new business shows (107)
    acquisition: MinorUnits = 0
    curve: str | None = None
    inputs: tuple[str, ...] = ()
    asset_used: MinorUnits = 0  # of the asset for insurance acquisition cash flows (28C, B35C)

    @classmethod
    def of(cls, tranche: Tranche, curve: Curve, currency: Currency) -> "InitialMeasurement":
        curve_text = None
        if curve.position:
            curve_text = f"{curve.name} of {iso(curve.date)}"
        return cls(
            date=tranche.date,
            present_value=currency.to_minor(present_value(tranche.value)),
            risk_adjustment=currency.to_minor(risk(tranche.value)),
            premiums=currency.to_minor(tranche.value.item(PREMIUM)),
            acquisition=currency.to_minor(tranche.value.item(ACQUISITION)),
            curve=curve_text,
            inputs=tranche.inputs,
        )

    @property
    def fulfilment_cash_flows(self) -> MinorUnits:
        return self.present_value + self.risk_adjustment


def recognise(position: Position, tranche: InitialMeasurement, terms: Terms, currency: Currency) -> Recognised:
    """Post a tranche against the CSM. A later one first offsets whichever of CSM and loss component the group has."""
    amounts = {
        movements.NEW_INFLOWS: tranche.premiums,  # 38(a)
        movements.NEW_ACQUISITION: tranche.acquisition,
        movements.NEW_OUTFLOWS: tranche.present_value + tranche.premiums - tranche.acquisition,
        movements.NEW_RISK: tranche.risk_adjustment,
        movements.ASSET_TO_CSM: tranche.asset_used,  # 38(c)(i)
    }
    gain = -tranche.fulfilment_cash_flows - tranche.asset_used

    is_acquisition = terms.is_acquired and not position.is_recognised
    consideration = None
    if is_acquisition:  # the consideration stands in for the premiums (B94)
        consideration = currency.to_minor(terms.transition.consideration or 0.0)
        amounts[movements.CONSIDERATION] = consideration
        gain += consideration

    if not terms.is_held:
        loss = loss_to_recognise(position.csm, position.loss_component, gain)
        if is_acquisition and terms.approach is Approach.BUSINESS_COMBINATION:
            amounts[movements.GOODWILL] = loss  # B95A
        else:
            amounts[movements.NEW_LOSS] = loss  # 47
        amounts[movements.NEW_BEYOND_CSM] = loss
    elif terms.retroactive:
        amounts[movements.RETROACTIVE_COST] = max(gain, 0)  # the reinsurer's gain is the net cost of 65A

    workings = NewBusinessWorkings(
        date=to_date(tranche.date),
        present_value=tranche.present_value,
        risk=tranche.risk_adjustment,
        curve=tranche.curve,
        consideration=consideration,
    )
    return Recognised(entries=entries_for(amounts), workings=workings, inputs=tranche.inputs)


def add_new_business(before: Position, tranche: InitialMeasurement, terms: Terms, currency: Currency) -> Position:
    event = recognise(before, tranche, terms, currency)
    position = before.after(event).with_acquisition(paid=tranche.asset_used)._replace(is_recognised=True)
    if terms.is_held:
        return position

    loss = posted(movements.NEW_BEYOND_CSM, event)
    gain = position.csm - before.csm - loss
    offsets_the_group = loss < 0 or (gain < 0 and before.csm > 0)
    if before.is_recognised and offsets_the_group:
        position = position.with_warning(
            WarningCode.TRANCHE_MAY_BELONG_ELSEWHERE,
            _other_group_text(tranche.date, gain, currency),
            currency.to_major(gain),
        )
    if loss > 0 and not before.loss_component:
        text = f"turns onerous on new business, with a loss of {currency.show(loss)}"
        position = position.with_warning(WarningCode.TURNS_ONEROUS, text, currency.to_major(loss))
    if loss > 0 and not before.is_recognised:
        position = position._replace(onerous_at_recognition=True)
    return position.with_loss_change(LossCause.NEW_BUSINESS, tranche.date, loss)


def _other_group_text(day: Day, gain: MinorUnits, currency: Currency) -> str:
    size = currency.show(abs(gain))
    effect = f"gain of {size} reverses the group's loss" if gain > 0 else f"loss of {size} uses the group's CSM"
    return f"the new business of {iso(day)} may belong in another group (16): its {effect}"
