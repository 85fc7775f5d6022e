"""A period that has been valued: everything that the rules of the models read."""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.accounting.cash import Cash, late_cash
from ledger.accounting.currency import Currency
from ledger.accounting.incurred_claims import ClaimsSettlement
from ledger.domain.dates import Day
from ledger.domain.estimates import ValuationState
from ledger.domain.kinds import CLAIM, EXPENSE
from ledger.domain.terms import Terms
from ledger.valuation.actuals import Actuals
from ledger.valuation.contracts import Written
from ledger.valuation.coverage_units import UnitSchedule
from ledger.valuation.dues import PeriodDues
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import CoverageUnits, RollForward


class ValuedPeriod(NamedTuple):
    inputs: PeriodInputs
    terms: Terms
    currency: Currency
    roll: RollForward
    carried: ValuationState  # at the close
    actuals: Actuals  # the period's, without any from before recognition
    units: CoverageUnits  # with the units that were really provided, where the actuals give those
    current_from: Day  # claims incurred from this day on are current service
    contracts: Written | None = None
    cover: Sequence[UnitSchedule] = ()  # when the cover that is left will be given
    dues: PeriodDues = PeriodDues()
    commission_withheld: float = 0.0  # from the premiums that a quota share derives

    @property
    def is_first(self) -> bool:
        return not self.inputs.state.is_recognised

    @property
    def last_day_of_cover(self) -> Day:
        """A group that is made from contracts has only a rough coverage period, so the contracts decide."""
        if self.contracts is None:
            return self.terms.coverage_end
        return int(self.contracts.cover.date.max())

    def settlement(self) -> ClaimsSettlement:
        current = self.actuals.totals(self.actuals.incurred >= self.current_from)
        totals = self.actuals.totals()
        cash = Cash.of(totals, self.currency, self.commission_withheld)
        return ClaimsSettlement(
            cash=cash._replace(late=late_cash(self.actuals, self.currency)),
            paid_current=current[CLAIM] + current[EXPENSE],
            expenses_current=current[EXPENSE],
            expenses_past=totals[EXPENSE] - current[EXPENSE],
        )
