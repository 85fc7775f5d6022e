"""The contractual service margin after recognition: its interest and its release (44-45, 66, B119).

The CSM is the profit that a group has not earned yet. It arises in `recognition`, and the changes for future service
that adjust it are in `fulfilment_cash_flows` and `variable_fee`. It is released last, after every other change.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for
from ledger.domain import movements
from ledger.domain.dates import Day, iso
from ledger.domain.events.accounting import CsmReleased
from ledger.domain.events.workings.margin import CsmReleaseWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.valuation.curves import Curve
from ledger.valuation.roll_forward import CoverageUnits


class CsmLayer(NamedTuple):
    """A part of the CSM, and the day from which it earns interest in this period."""

    since: Day
    amount: MinorUnits


class CsmInterest(NamedTuple):
    """Interest on the CSM, with the texts that explain it. They are absent if there is none."""

    amount: MinorUnits = 0
    calculation: str | None = None
    locked_in_dates: str | None = None


NO_CSM_INTEREST = CsmInterest()


class OverReturn(NamedTuple):
    """A return expected above the risk-free rate, and the share of it that the period releases."""

    excess: MinorUnits
    weight: float


def accrete_csm(
    layers: Sequence[CsmLayer], curve: Curve, locked_in_dates: Iterable[Day], close: Day, currency: Currency
) -> CsmInterest:
    """Interest at the locked-in curve, on each layer from its own day (44(b), 66(b), B72(b))."""
    rated = [(layer.amount, curve.growth(layer.since, close)) for layer in layers if layer.amount]
    interest = round_to_minor(sum(amount * rate for amount, rate in rated))
    if not interest:
        return NO_CSM_INTEREST
    calculation = " + ".join(f"{currency.show(amount)} x {rate:.12f}" for amount, rate in rated)
    return CsmInterest(interest, calculation, ", ".join(map(iso, locked_in_dates)))


def release_csm(csm: MinorUnits, units: CoverageUnits, over_return: OverReturn | None = None) -> CsmReleased | None:
    """Recognise the period's share of the CSM (B119), and any over-return as far as the rest of the CSM allows."""
    released = round_to_minor(csm * units.ratio)
    add_on = 0
    excess = weight = None
    if over_return is not None:
        excess = over_return.excess
        weight = over_return.weight
        add_on = min(round_to_minor(excess * weight), max(csm - released, 0))
    entries = entries_for({movements.CSM_RELEASE: released, movements.OVER_RETURN: add_on})
    if not entries:
        return None
    workings = CsmReleaseWorkings(
        csm=csm, provided=units.provided, remaining=units.remaining, ratio=units.ratio, excess=excess, weight=weight
    )
    return CsmReleased(entries=entries, workings=workings)
