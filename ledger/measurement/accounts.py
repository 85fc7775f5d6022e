"""A group's accounts while one period is posted, and the facts that become its events."""

from dataclasses import dataclass, field, replace
from typing import Any

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import Refused
from ledger.domain.money import LARGEST_MINOR, round_to_minor, to_decimal
from ledger.measurement.movements import BALANCE_ACCOUNTS, BOOKED_ELSEWHERE, LOSS, MOVEMENTS, PV
from ledger.measurement.period import Period
from ledger.measurement.state import LossMove


@dataclass
class Fact:
    """An event, before it has a place in the log. In its workings a whole number is an amount in minor units."""

    event: str
    workings: dict[str, Any]
    step: str = ""
    inputs: tuple[str, ...] = ()
    transacted: Day = NO_DATE
    entries: dict[str, int] = field(default_factory=dict)  # by movement
    translated: dict[str, int] = field(default_factory=dict)  # where the reporting currency differs
    always: bool = False  # worth recording even if it posts nothing


class Accounts:
    """Balances as if the contracts were issued, a liability positive; entries are mirrored for reinsurance held."""

    def __init__(self, period: Period) -> None:
        self.period, self.terms = period, period.terms
        self.state = replace(period.state, loss_moves=(), claims_paid={}, claims_outstanding={})
        self.facts: list[Fact] = []
        self.warnings: list[tuple[str, str]] = []
        self._sign, self._unit = self.terms.sign, 10**self.terms.decimals
        self._balances = dict.fromkeys(BALANCE_ACCOUNTS, 0)
        self._balances |= {account: amount * self._sign for account, amount in period.state.balances.items()}

    def __getitem__(self, account: str) -> int:
        return self._balances[account]

    @property
    def present_value(self) -> int:
        return self[PV] + self[LOSS]

    def balances(self) -> dict[str, int]:
        return {account: amount * self._sign for account, amount in self._balances.items() if amount}

    def minor(self, amount: float) -> int:
        if not amount:
            return 0
        if not abs(amount * self._unit) < LARGEST_MINOR:
            largest = LARGEST_MINOR // self._unit
            raise Refused(f"an amount of {amount:,.0f} is beyond the largest that can be posted, {largest:,}.")
        return round_to_minor(amount * self._unit)

    def major(self, amount: float) -> float:
        return amount / self._unit

    def shown(self, amount: int) -> str:
        return f"{to_decimal(amount, self.terms.decimals):,} {self.terms.currency}"

    def record(self, event: str, **workings: Any) -> Fact:
        """Begin an event; what is posted next belongs to it."""
        self.facts.append(Fact(event, workings))
        return self.facts[-1]

    def post(self, movement: str, amount: int, fact: Fact | None = None) -> int:
        if amount:
            entries, row = (fact or self.facts[-1]).entries, MOVEMENTS[movement]
            entries[movement] = entries.get(movement, 0) + amount * (1 if movement in BOOKED_ELSEWHERE else self._sign)
            if row.debit in self._balances:
                self._balances[row.debit] -= amount
            if row.credit in self._balances:
                self._balances[row.credit] += amount
        return amount

    def book(self, movement: str, amount: float) -> int:
        """Round an amount and post it."""
        return self.post(movement, self.minor(amount))

    def loss_moved(self, cause: str, amount: int, day: Day | None = None) -> None:
        if amount:
            self.state.loss_moves += (LossMove(cause, self.period.end if day is None else day, amount),)

    def warn(self, code: str, text: str) -> None:
        self.warnings.append((code, text))

    def check_remainder(self, name: str, remainder: int, size: float, tolerance: float = 0.0) -> None:
        """A remainder is rounding, or the roll-forward is wrong."""
        allowed = 12 + 4 * len(self.facts) + 1e-11 * self._unit * size + self.minor(tolerance)
        if abs(remainder) > allowed:
            raise Refused(
                f"the result does not balance: {name} is {self.shown(remainder)} away from a fresh valuation. "
                "Run `ifrs17 verify`."
            )
