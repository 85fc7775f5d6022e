"""What a close says of the roll-forward of claims. Each text reads on from the name of a group."""

from typing import NamedTuple

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.terms import Terms


class ClaimsWarnings(NamedTuple):
    terms: Terms
    portfolio: str = ""  # where the claims are rolled forward for it as a whole

    def _of_level(self, code: WarningCode, text: str, amount: float) -> GroupWarning:
        whose = f"its portfolio {self.portfolio} " if self.portfolio else ""
        return GroupWarning(code, whose + text, abs(amount))

    def beyond_ultimate(self, period: AccidentPeriod, amount: float) -> GroupWarning:
        text = f"has paid more than the ultimate of {period.name}, by {self.terms.show(amount)}"
        return self._of_level(WarningCode.PAID_BEYOND_ULTIMATE, text, amount)

    def beyond_outstanding(self, period: AccidentPeriod, amount: float) -> GroupWarning:
        text = (
            f"has paid {self.terms.show(amount)} more than was outstanding of {period.name}, which is an expense. "
            "Review its `claims`"
        )
        return self._of_level(WarningCode.PAID_BEYOND_OUTSTANDING, text, amount)

    def accrual_not_reversed(self, period: AccidentPeriod, amount: float) -> GroupWarning:
        text = (
            f"has reversed revenue, and {self.terms.show(amount)} of the claims on it cannot be taken off "
            f"{period.name}, which has no more outstanding. Its later accruals are that much less, until a review"
        )
        return self._of_level(WarningCode.PAID_BEYOND_OUTSTANDING, text, amount)

    def omitted(self, period: AccidentPeriod, day: Day, amount: float) -> GroupWarning:
        text = (
            f"has no row for {period.name} in its `claims` of {iso(day)}, so {self.terms.show(amount)} that was "
            "outstanding is released. Give it a row, of nil if it is settled"
        )
        return self._of_level(WarningCode.ACCIDENT_YEAR_ABSENT, text, amount)

    def paid_left_out(self, period: AccidentPeriod, day: Day, amount: float) -> GroupWarning:
        text = (
            f"has paid {self.terms.show(amount)} more of {period.name} than its `claims` of {iso(day)} give as paid, "
            "so that much is still in the reserve as well. Leave paid blank, or give outstanding"
        )
        return self._of_level(WarningCode.PAYMENT_FITS_NO_PERIOD, text, amount)

    def earlier_payments_unknown(self, period: AccidentPeriod, day: Day, rise: float) -> GroupWarning:
        text = (
            f"was taken on without what had been paid of {period.name}, so the ultimate of {iso(day)} is not reduced "
            f"by that, and raises the reserve by {self.terms.show(rise)}. Give paid beside it, or give outstanding"
        )
        return self._of_level(WarningCode.PAYMENT_FITS_NO_PERIOD, text, rise)

    def paid_in_two_tables(self, amount: float) -> GroupWarning:
        text = (
            f"has {self.terms.show(amount)} of claims paid in both `actuals` and `triangles`, for the same accident "
            "years, and both count. If they are the same payments, withdraw one"
        )
        return GroupWarning(WarningCode.PAYMENT_FITS_NO_PERIOD, text, amount)

    def paid_by_group_that_left(self, period: AccidentPeriod, day: Day, amount: float) -> GroupWarning:
        text = (
            f"had {self.terms.show(amount)} of {period.name} paid by groups that have left the book, which is not "
            f"taken off the ultimate of {iso(day)}. If that ultimate includes their claims, give paid or outstanding"
        )
        return self._of_level(WarningCode.PAYMENT_FITS_NO_PERIOD, text, amount)

    def paid_after_cover(self, last_day: Day, amount: float) -> GroupWarning:
        text = (
            f"has paid {self.terms.show(amount)} for claims that count as incurred after the cover, and in no accident "
            f"period of its `claims`. They are taken as incurred on {iso(last_day)}. Give each payment its `incurred`"
        )
        return GroupWarning(WarningCode.PAYMENT_FITS_NO_PERIOD, text, abs(amount))

    def paid_outside_periods(self, first_incurred: Day, amount: float) -> GroupWarning:
        text = (
            f"has paid {self.terms.show(amount)} for claims that are in no accident period of its `claims`, the first "
            f"incurred on {iso(first_incurred)}. That is an expense on top of the reserves: check `incurred`, the "
            "review's accident periods and year_end"
        )
        return GroupWarning(WarningCode.PAYMENT_FITS_NO_PERIOD, text, abs(amount))

    def accrues_from_now(self, premium: float) -> GroupWarning:
        text = (
            f"begins to accrue claims, but not on about {self.terms.show(premium)} of premium that closed periods have "
            "earned since any review. Load `claims`, or restate with a loss ratio of an earlier date"
        )
        return GroupWarning(WarningCode.CLAIMS_NOT_ACCRUED, text, premium)

    def not_accrued(self, revenue: float, reviewed: Day, is_superseded: bool) -> GroupWarning:
        earned = f"has earned {self.terms.show(revenue)}"
        if not self.terms.accrues_claims and reviewed == NO_DATE:
            text = (
                f"{earned}, and its portfolio's loss ratio accrues no claims on it. Load a review of the close, or set "
                "claims_accrual to loss_ratio"
            )
        elif not self.terms.accrues_claims:
            text = (
                f"{earned} since its `claims` of {iso(reviewed)}, and no claims are accrued on it. Load a review of "
                "the close, or set claims_accrual to loss_ratio"
            )
        elif is_superseded:
            text = (
                f"{earned}, and no claims are accrued on it while `cashflows` give its incurred claims. Load `claims`"
            )
        else:
            text = f"{earned}, and no claims are accrued on it, for want of a loss ratio. Load one in `assumptions`"
        return GroupWarning(WarningCode.CLAIMS_NOT_ACCRUED, text, abs(revenue))
