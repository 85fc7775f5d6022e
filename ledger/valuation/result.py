"""The result of valuing a period, whether from cash flows or from the user's own present values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.domain.estimates import ValuationState
from ledger.domain.notices import GroupWarning
from ledger.valuation.actuals import Actuals
from ledger.valuation.claims_course import NO_CLAIMS, ClaimsCourses
from ledger.valuation.coverage_units import UnitSchedule
from ledger.valuation.dues import PeriodDues
from ledger.valuation.roll_forward import RollForward


class Valuation(NamedTuple):
    roll: RollForward
    carried: ValuationState  # to the next period
    actuals: Actuals  # with the expected cash flows, where the period is taken as expected
    cover: Sequence[UnitSchedule] = ()  # the coverage units of the estimates still in force
    claims_outstanding: Mapping[int, float] = {}  # undiscounted, by accident year
    warnings: tuple[GroupWarning, ...] = ()
    dues: PeriodDues = PeriodDues()  # only under the premium allocation approach
    input_warnings: tuple[GroupWarning, ...] = ()  # about how an input is written: a close gives these last
    claims_courses: ClaimsCourses = NO_CLAIMS  # only from cash flows
