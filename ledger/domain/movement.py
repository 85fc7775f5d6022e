"""A movement: one reason for which a group's accounts change, such as the release of the CSM.

A movement names the account that it debits and the one that it credits; a negative amount swaps the two. It also names
its line in each note that shows one of those accounts. One that lacks such a line cannot be constructed, so no amount
can drop out of a note. The movements themselves are in `movements`.
"""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from ledger.domain.accounts import BALANCE_ACCOUNTS, LIABILITY_ACCOUNTS, Account
from ledger.domain.kinds import Kind
from ledger.domain.note_lines import (
    AssetLine,
    ChangeLine,
    ComponentLine,
    CostLine,
    FinanceLine,
    IncomeDetail,
    LiabilityLine,
    NewBusinessLine,
    RevenueLine,
)


@dataclass(frozen=True, eq=False)
class Movement:
    name: str  # what a book stores
    description: str  # what the journal prints
    _: KW_ONLY
    paragraph: str  # unless `citations` has another for the entry
    debit: Account
    credit: Account
    liability_line: LiabilityLine | None = None
    component_line: ComponentLine | None = None
    change_line: ChangeLine | None = None
    revenue_line: RevenueLine | None = None
    finance_line: FinanceLine | None = None
    new_business_line: NewBusinessLine | None = None
    asset_line: AssetLine | None = None
    transition_line: ComponentLine | None = None  # only where it is not the component line
    cost_line: CostLine | None = None
    income_detail: IncomeDetail | None = None
    cash_kinds: tuple[Kind, ...] = ()  # the actuals that it and its part add up, whose days give a transaction rate
    format: int = 1  # the first format whose releases know it
    split_from: "Movement | None" = None  # the movement under which the first release posts it

    def __post_init__(self) -> None:
        accounts_by_line = {
            "liability_line": LIABILITY_ACCOUNTS,
            "component_line": LIABILITY_ACCOUNTS,
            "change_line": LIABILITY_ACCOUNTS,
            "revenue_line": (Account.REVENUE,),
            "cost_line": (Account.EXPENSES,),
            "finance_line": (Account.FINANCE,),
            "asset_line": (Account.ACQUISITION_ASSET,),
        }
        for line, accounts in accounts_by_line.items():
            if self.touches(*accounts) and getattr(self, line) is None:
                raise ValueError(f"The movement {self.name} needs a {line}.")

    def part(
        self,
        name: str,
        description: str,
        *,
        paragraph: str,
        format: int,
        cash_kinds: tuple[Kind, ...] = (),
        cost_line: CostLine | None = None,
    ) -> "Movement":
        """A movement for some of what this one held. It has the same accounts and lines, so no note can change."""
        return replace(
            self,
            name=name,
            description=description,
            paragraph=paragraph,
            format=format,
            cash_kinds=cash_kinds,
            cost_line=cost_line or self.cost_line,
            split_from=self,
        )

    @property
    def whole(self) -> "Movement":
        """The movement that it was split from, or else itself."""
        return self.split_from or self

    def touches(self, *accounts: Account) -> bool:
        return self.debit in accounts or self.credit in accounts

    def sign_on(self, account: Account) -> int:
        """1 if it credits the account, -1 if it debits it, and otherwise 0."""
        return (self.credit is account) - (self.debit is account)

    @cached_property
    def signs(self) -> tuple[tuple[Account, int], ...]:
        """Its two accounts, each with the sign of its effect on a liability or on income: a credit is positive."""
        return (self.debit, -1), (self.credit, 1)

    @cached_property
    def balance_signs(self) -> tuple[tuple[Account, int], ...]:
        """The same, for those of its accounts that are balances."""
        return tuple((account, sign) for account, sign in self.signs if account in BALANCE_ACCOUNTS)

    @cached_property
    def is_opening_balance(self) -> bool:
        return self.touches(Account.EQUITY, Account.OPENING_OCI)

    @cached_property
    def is_booked_elsewhere(self) -> bool:
        """Whether the general ledger books it itself, so that it is in the income statement but not in the journal."""
        return self.touches(Account.OUTSIDE)
