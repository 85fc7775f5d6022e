"""A group's position part of the way through a period: its balances and running totals, and the events so far.

A position never changes. Each step of the measurement takes one and returns the next, and the only way to a different
balance is to post events. Everything in it is signed as if the contracts were issued, a liability positive; `mirror`
turns reinsurance held round on the way in and out.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ledger.accounting import mirror
from ledger.accounting.entries import Events
from ledger.domain.accounts import BALANCE_ACCOUNTS, Account, Balances
from ledger.domain.dates import Day
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.money import MinorUnits
from ledger.domain.movements import MOVEMENTS
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.state import AcquisitionTotals, GroupState, LossCause, LossChange, PremiumTotals
from ledger.domain.terms import Terms
from ledger.domain.treaty_state import NO_TREATY_STATE, TreatyState

NIL_BALANCES: Balances = dict.fromkeys(BALANCE_ACCOUNTS, 0)


class Position(NamedTuple):
    """The running totals are those of `GroupState`, and mean the same."""

    balances: Balances = NIL_BALANCES  # has every account
    is_recognised: bool = False
    onerous_at_recognition: bool = False
    acquisition: AcquisitionTotals = AcquisitionTotals()
    premium: PremiumTotals = PremiumTotals()
    accumulated_oci: MinorUnits = 0
    over_return: MinorUnits = 0
    underlying_items: MinorUnits | None = None
    recovered_losses: Mapping[str, float] = {}
    treaty: TreatyState = NO_TREATY_STATE
    # What the period has brought so far
    results: Events = ()  # the result of each rule, in order: None where it posted nothing
    loss_changes: tuple[LossChange, ...] = ()
    warnings: tuple[GroupWarning, ...] = ()

    @classmethod
    def opening(cls, state: GroupState, terms: Terms) -> "Position":
        return cls(
            balances={**NIL_BALANCES, **mirror.balances(state.balances, terms)},
            is_recognised=state.is_recognised,
            onerous_at_recognition=state.onerous_at_recognition,
            acquisition=state.acquisition,
            premium=state.premium,
            accumulated_oci=state.accumulated_oci,
            over_return=state.over_return,
            underlying_items=state.underlying_items,
            recovered_losses=state.recovered_losses,
            treaty=state.treaty,
        )

    @property
    def csm(self) -> MinorUnits:
        return self.balances[Account.CSM]

    @property
    def loss_component(self) -> MinorUnits:
        """For reinsurance held, the loss-recovery component (66B)."""
        return self.balances[Account.LOSS_COMPONENT]

    @property
    def present_value(self) -> MinorUnits:
        """Of the future cash flows for remaining coverage, of which the loss component is a part."""
        return self.balances[Account.PV_REMAINING] + self.loss_component

    @property
    def acquisition_asset(self) -> MinorUnits:
        """The asset for insurance acquisition cash flows, as a positive amount."""
        return -self.balances[Account.ACQUISITION_ASSET]

    @property
    def events(self) -> tuple[AccountingEvent, ...]:
        return tuple([event for event in self.results if event is not None])

    def after(self, *events: AccountingEvent | None) -> "Position":
        """Post the results of some rules, in order."""
        return self._replace(balances=_post(self.balances, events), results=self.results + events)

    def with_result_revised(self, index: int, event: AccountingEvent | None) -> "Position":
        """Put an event in place of the result of an earlier rule."""
        without_it = _post(self.balances, [self.results[index]], direction=-1)
        results = (*self.results[:index], event, *self.results[index + 1 :])
        return self._replace(balances=_post(without_it, [event]), results=results)

    def with_acquisition(self, paid: MinorUnits = 0, amortised: MinorUnits = 0) -> "Position":
        """Add to the running totals of the acquisition cash flows."""
        if not paid and not amortised:
            return self
        totals = self.acquisition
        return self._replace(
            acquisition=totals._replace(paid=totals.paid + paid, amortised=totals.amortised + amortised)
        )

    def with_loss_change(self, cause: LossCause, day: Day, amount: MinorUnits) -> "Position":
        """Note why the loss component changed, for the reinsurance that covers the group."""
        if not amount:
            return self
        return self._replace(loss_changes=(*self.loss_changes, LossChange(cause, day, amount)))

    def with_warning(self, code: WarningCode, text: str, amount: float = 0.0) -> "Position":
        return self.with_warnings((GroupWarning(code, text, amount),))

    def with_warnings(self, warnings: tuple[GroupWarning, ...]) -> "Position":
        if not warnings:
            return self
        return self._replace(warnings=self.warnings + warnings)


def _post(balances: Balances, events: Iterable[AccountingEvent | None], direction: int = 1) -> Balances:
    result = dict(balances)
    for event in events:
        if event is not None:
            for entry in event.entries:
                for account, sign in MOVEMENTS[entry.movement].balance_signs:
                    result[account] += direction * sign * entry.amount
    return result
