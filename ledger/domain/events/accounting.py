"""The events that measuring a period gives: each posts entries, and carries the workings behind them."""

from typing import NamedTuple

from ledger.domain.events.base import Event
from ledger.domain.money import MinorUnits


class Entry(NamedTuple):
    movement: str  # its name in the table of movements
    amount: MinorUnits
    translated: MinorUnits | None = None  # in the reporting currency, where that differs


class AccountingEvent(Event):
    entries: tuple[Entry, ...] = ()
    step: str = ""
    workings: dict[str, int | float | str] = {}
    inputs: tuple[str, ...] = ()  # digests of the estimates behind it


class Recognised(AccountingEvent, topic="recognised.1"):
    pass


class InterestAccreted(AccountingEvent, topic="interest-accreted.1"):
    pass


class CashSettled(AccountingEvent, topic="cash-settled.1"):
    pass


class ServiceProvided(AccountingEvent, topic="service-provided.1"):
    pass


class ClaimsIncurred(AccountingEvent, topic="claims-incurred.1"):
    pass


class AssumptionChanged(AccountingEvent, topic="assumption-changed.1"):
    pass


class ExperienceAdjusted(AccountingEvent, topic="experience-adjusted.1"):
    pass


class CurveChanged(AccountingEvent, topic="curve-changed.1"):
    pass


class VariableFeeAdjusted(AccountingEvent, topic="variable-fee-adjusted.1"):
    pass


class UnderlyingItemsChecked(AccountingEvent, topic="underlying-items-checked.1"):
    pass


class LossRecognised(AccountingEvent, topic="loss-recognised.1"):
    pass


class LossReversed(AccountingEvent, topic="loss-reversed.1"):
    pass


class LossComponentAllocated(AccountingEvent, topic="loss-component-allocated.1"):
    pass


class CsmReleased(AccountingEvent, topic="csm-released.1"):
    pass


class PremiumEarned(AccountingEvent, topic="premium-earned.1"):
    pass


class AcquisitionAmortised(AccountingEvent, topic="acquisition-amortised.1"):
    pass


class AcquisitionAssetMeasured(AccountingEvent, topic="acquisition-asset-measured.1"):
    pass


class ReinsuranceRecovered(AccountingEvent, topic="reinsurance-recovered.1"):
    pass


class FinanceDisaggregated(AccountingEvent, topic="finance-disaggregated.1"):
    pass


class AmountAllocated(AccountingEvent, topic="amount-allocated.1"):
    pass


class OtherResultNoted(AccountingEvent, topic="other-result-noted.1"):
    pass


class ExchangeDifferenceRecognised(AccountingEvent, topic="exchange-difference-recognised.1"):
    pass


class Derecognised(AccountingEvent, topic="derecognised.1"):
    pass


class Reversed(AccountingEvent, topic="reversed.1"):
    reverses: int
