"""What a seeded insurer's systems give each month: a policy extract, a cash listing and sometimes a reserve review.

Policies are reported late, endorsed, cancelled in arrears, extended, shortened, listed by vehicle and renewed under
the same number. Premiums come early or late, some cash is listed a month late, and some is written off.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from support.dice import DAY, Dice, month_end

FIRST_DAY = date(2024, 1, 1)
PATTERN = {12: 0.5, 24: 0.3, 36: 0.2}
RISK_ADJUSTMENT = 0.08  # of outstanding claims, in a review that gives one
TREATY_TERM = (date(2024, 7, 1), date(2025, 6, 30))  # of a quota share of Motor, on risks attaching
SHARE_CEDED, CEDING_COMMISSION = 0.4, 0.25
_POLICIES_A_MONTH = 3  # in each portfolio
_TERMS_IN_DAYS = (91, 182, 365, 365)


@dataclass
class Policy:
    """One term of a contract, as the policy system has it today."""

    contract: str
    portfolio: str
    issue_date: date
    start_date: date
    end_date: date
    premium: float
    commission: float
    vehicles: int = 1
    effective_date: date | None = None
    cancellation_date: date | None = None
    is_renewed: bool = False
    is_paid: bool = False
    is_written_off: bool = False

    def rows(self):
        """A row for each vehicle. The last takes the odd cents."""
        columns = ("contract", "portfolio", "issue_date", "start_date", "end_date", "effective_date")
        row = {name: getattr(self, name) for name in (*columns, "cancellation_date")}
        amounts = {"premium": self.premium, "commission": self.commission}
        others = [{name: round(total / 3, 2) for name, total in amounts.items()} for _ in range(self.vehicles - 1)]
        last = {name: round(total - sum(part[name] for part in others), 2) for name, total in amounts.items()}
        return [row | part for part in (*others, last)]


@dataclass
class Month:
    first_day: date
    last_day: date
    tables: dict = field(default_factory=dict)


class Insurer:
    """The seed chooses the circumstances too, so that any four in a row have each of them."""

    def __init__(self, seed, months=15):
        self._dice = Dice(seed)
        self.is_discounted = seed % 2 == 1
        self.has_oci = seed % 4 == 3
        self.has_risk_adjustment = seed % 4 != 0
        self.year_end = 6 if seed % 4 == 2 else 12
        self.currencies = {"Motor": "EUR", "Home": "USD" if seed % 4 in (1, 2) else "EUR"}
        self.loss_ratios = {"Motor": 0.65, "Home": 1.1 if seed % 4 in (2, 3) else 0.55}
        self.adjustment_expenses = 0.04 if seed % 4 else 0.0
        self.take_on = date(2024, 6, 30) if seed % 3 == 0 else None
        self._lists_only_changes = self._dice.chance(0.3)
        self._policies, self._last_listed = [], []
        self._paid = Counter()  # by portfolio and accident year
        self._references = 0
        self.rates = {FIRST_DAY: 0.03}
        self.months = []
        first_day = FIRST_DAY
        for _ in range(months):
            self.months.append(self._month(Month(first_day, month_end(first_day))))
            first_day = month_end(first_day) + DAY
            if first_day - DAY == self.take_on:
                self.months = [self._history()]

    def accident_year(self, day):
        """Its first day."""
        first_month = self.year_end % 12 + 1
        return date(day.year - (day.month < first_month), first_month, 1)

    def setup(self):
        policies = {"curve": "flat" if self.is_discounted else "none", "earning": "days"}
        policies |= {"claims_accrual": "loss_ratio", "oci": "yes" if self.has_oci else "no"}
        policies |= {"take_on_date": self.take_on}
        treaty = {"group": "Quota share", "portfolio": "Ceded", "side": "held", "model": "PAA", "currency": "EUR"}
        treaty |= {"curve": policies["curve"], "recognition_date": TREATY_TERM[0], "coverage_end": date(2026, 12, 31)}
        terms = {"held_group": "Quota share", "portfolio": "Motor", "basis": "risks_attaching", "settlements": "yes"}
        terms |= {"start_date": TREATY_TERM[0], "end_date": TREATY_TERM[1]}
        assumptions = {"date": FIRST_DAY, "pattern": "short", "adjustment_expenses": self.adjustment_expenses}
        return {
            "settings": [{"reporting_currency": "EUR", "year_end": self.year_end}],
            "portfolios": [{"portfolio": name, "currency": code} | policies for name, code in self.currencies.items()],
            "groups": [treaty],
            "treaty_terms": [terms | {"share": SHARE_CEDED, "commission": CEDING_COMMISSION}],
            "assumptions": [
                {"portfolio": name, "loss_ratio": ratio} | assumptions for name, ratio in self.loss_ratios.items()
            ],
            "patterns": [{"pattern": "short", "month": month, "share": share} for month, share in PATTERN.items()],
            **self._market(FIRST_DAY),
        }

    def _market(self, day):
        tables = {}
        if self.is_discounted:
            tables["curves"] = [{"curve": "flat", "date": day, "term": 1, "rate": self.rates[day]}]
        if "USD" in self.currencies.values():
            rate = round(0.9 + self.rates[day], 4)
            tables["fx"] = [{"currency": "USD", "date": day, "rate": rate, "average": rate - 0.004}]
        return tables

    def _month(self, month):
        for policy in self._policies:
            is_final = policy.cancellation_date or policy.is_renewed or policy.is_written_off
            if policy.start_date < month.first_day and not is_final:
                self._change(policy, month)
        self._renew(month)
        for portfolio in self.currencies:
            for _ in range(_POLICIES_A_MONTH):
                self._write(portfolio, month)
        self.rates[month.last_day] = round(self._dice.between(0.02, 0.05), 4)
        month.tables = {"contracts": self._extract(), "actuals": self._cash(month), **self._market(month.last_day)}
        if month.last_day.month % 3 == 0:
            month.tables["claims"] = self._review(month)
        return month

    def _history(self):
        """All the months so far as one take-on: the policies as they stand, all their cash, and the last review."""
        tables = self.months[-1].tables | {"contracts": [row for policy in self._policies for row in policy.rows()]}
        tables["actuals"] = [row for month in self.months for row in month.tables["actuals"]]
        return Month(FIRST_DAY, self.take_on, tables)

    # The policy system

    def _write(self, portfolio, month):
        dice = self._dice
        is_reported_late = dice.chance(0.25)
        start = dice.day(max(FIRST_DAY, month.first_day - is_reported_late * 80 * DAY), month.last_day)
        self._add(f"P{len(self._policies):04}", portfolio, start, start, dice.one_of(_TERMS_IN_DAYS))

    def _renew(self, month):
        """Up to three weeks before the cover runs out."""
        for policy in list(self._policies):
            start = policy.end_date + DAY
            is_due = month.first_day <= start <= month.last_day + 20 * DAY
            is_over = policy.is_renewed or policy.cancellation_date or policy.is_written_off
            if is_due and not is_over and self._dice.chance(0.7):
                policy.is_renewed = True
                issued = self._dice.day(month.first_day, min(start, month.last_day))
                self._add(policy.contract, policy.portfolio, issued, start, self._dice.one_of(_TERMS_IN_DAYS))

    def _add(self, contract, portfolio, issued, start, days):
        premium = self._dice.amount(3 * days)
        end = start + (days - 1) * DAY
        vehicles = self._dice.one_of([1, 1, 1, 2])
        commission = round(premium * 0.1, 2)
        self._policies.append(Policy(contract, portfolio, issued, start, end, premium, commission, vehicles))

    def _change(self, policy, month):
        dice = self._dice
        is_in_force = policy.end_date >= month.first_day
        latest = min(policy.end_date, month.last_day)
        lately = dice.day(min(latest, max(policy.start_date, month.first_day - 70 * DAY)), latest)
        if dice.chance(0.08 if is_in_force else 0.01):
            policy.premium = round(policy.premium * dice.between(0.93, 1.3), 2)
            policy.commission = round(policy.commission * dice.one_of([1, 1.1]), 2)
            policy.effective_date = lately if dice.chance(0.6) else None
        elif is_in_force and dice.chance(0.03):
            policy.cancellation_date = lately
        elif is_in_force and dice.chance(0.03):
            policy.end_date = max(month.first_day + 10 * DAY, policy.end_date + dice.whole(-60, 60) * DAY)

    def _extract(self):
        listed = [policy.rows() for policy in self._policies]
        chosen = [rows for rows in listed if not self._lists_only_changes or rows not in self._last_listed]
        self._last_listed = listed
        return [row for rows in self._dice.some_of(chosen, len(chosen)) for row in rows]

    # The cash book

    def _cash(self, month):
        dice = self._dice
        rows = []
        for policy in self._policies:
            has_begun = policy.start_date <= month.last_day
            is_overdue = not policy.is_paid and policy.start_date + 45 * DAY < month.first_day <= policy.end_date
            # The workings do not set one term's refund off against another's write-off, so only a lone term defaults.
            is_only_term = sum(other.contract == policy.contract for other in self._policies) == 1
            if is_overdue and is_only_term and not policy.cancellation_date and dice.chance(0.5):
                rows += self._default(policy, month)
            elif not policy.is_paid and dice.chance(0.6):
                rows += self._premium(policy, month)
            elif has_begun and policy.start_date < month.first_day <= policy.end_date + 90 * DAY and dice.chance(0.2):
                rows += self._claim(policy, month)
        for row in rows:
            self._references += 1
            row["reference"] = f"T{self._references}"
        return rows

    def _premium(self, policy, month):
        policy.is_paid = True
        is_listed_late = self._dice.chance(0.15)
        day = self._dice.day(max(policy.issue_date, month.first_day - is_listed_late * 25 * DAY), month.last_day)
        # A renewal that is paid before its cover is told from the term in force by naming its group.
        row = {"contract": policy.contract, "date": day}
        if not policy.start_date <= day <= policy.end_date:
            row = {"group": f"{policy.portfolio} {policy.issue_date.year} remaining", "date": day}
        return [
            row | {"kind": "premium", "amount": policy.premium},
            row | {"kind": "acquisition", "amount": policy.commission},
        ]

    def _default(self, policy, month):
        """Most of the premium comes at last, and the rest is written off."""
        policy.is_paid = policy.is_written_off = True
        row = {"contract": policy.contract, "date": month.first_day}
        lost = round(policy.premium * self._dice.between(0.02, 0.1), 2)
        return [
            row | {"kind": "premium", "amount": round(policy.premium - lost, 2)},
            row | {"kind": "acquisition", "amount": policy.commission},
            row | {"kind": "write_off", "amount": lost},
        ]

    def _claim(self, policy, month):
        last_covered = min(policy.end_date, policy.cancellation_date or date.max, month.first_day - DAY)
        incurred = self._dice.day(policy.start_date, last_covered)
        amount = self._dice.amount(25)
        self._paid[policy.portfolio, self.accident_year(incurred)] += amount
        day = self._dice.day(month.first_day, month.last_day)
        return [{"contract": policy.contract, "date": day, "kind": "claim", "amount": amount, "incurred": incurred}]

    # The reserving team

    def _review(self, month):
        rows = []
        years = sorted({self.accident_year(each.first_day) for each in (*self.months, month)})
        for portfolio in self.currencies:
            for year in years:
                outstanding = self._dice.amount(3000)
                ultimate = round(self._paid[portfolio, year] + outstanding, 2)
                row = {"portfolio": portfolio, "valuation_date": month.last_day, "accident_period": year}
                row |= {"ultimate": ultimate, "pattern": "short"}
                if self.has_risk_adjustment:
                    row["risk_adjustment"] = round(outstanding * RISK_ADJUSTMENT, 2)
                rows.append(row)
        return rows
