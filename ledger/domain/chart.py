"""The rules of a chart of accounts, which say where in the general ledger an amount goes.

Each row of the table `accounts` is a rule for one of the subledger's accounts. It may name any dimension, such as a
portfolio, and then fits only the groups that have that value. It may name a movement, or a family of movements, and
then fits only their entries. Of the rules that fit, the one that names the most applies.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self

from ledger.domain import movements
from ledger.domain.kinds import KINDS
from ledger.domain.movements import MOVEMENTS
from ledger.domain.records import Cell
from ledger.domain.subledger_accounts import ACCOUNTS, RETAINED_EARNINGS

MOVEMENT = "movement"  # the column
MAPPABLE = ACCOUNTS | {RETAINED_EARNINGS.code: RETAINED_EARNINGS}

# By the kind of cash flow, as the inputs name it: what is paid or received for it, and what it costs.
FAMILIES = {
    "claim": (movements.CLAIMS_INCURRED, movements.PAST_CLAIMS, movements.CLAIMS_PAID),
    "expense": (movements.EXPENSES_INCURRED, movements.PAST_EXPENSES, movements.EXPENSES_PAID),
    "acquisition": (
        *(movements.ACQUISITION_AMORTISED, movements.PAA_AMORTISED, movements.ACQUISITION_EXPENSED),
        *(movements.ASSET_IMPAIRED, movements.ASSET_RESTORED),
        *(movements.ACQUISITION_PAID, movements.PAA_ACQUISITION_PAID, movements.ASSET_PAID),
    ),
    "premium": (movements.PREMIUMS, movements.PAA_PREMIUMS),
    "ceding_commission": (movements.CEDING_COMMISSION, movements.PAA_CEDING_COMMISSION),
    **{KINDS[kind]: tuple(of_kind) for kind, of_kind in movements.CONTINGENT.items()},
}


class LedgerAccount(NamedTuple):
    """An account of the general ledger."""

    code: str
    name: str


UNMAPPED = LedgerAccount("", "")


@dataclass(frozen=True)
class Rule:
    account: str  # the subledger's code
    conditions: Mapping[str, str]  # by dimension, the value that a group must have
    movements: frozenset[str] | None  # None for all of them
    target: LedgerAccount
    is_respelt: bool = False

    @classmethod
    def from_row(cls, row: Mapping[str, Cell]) -> Self:
        cells = {column: str(cell) for column, cell in row.items()}
        account = cells.pop("account")
        code = cells.pop("gl_account")
        own_name = MAPPABLE[account].name if account in MAPPABLE else account
        name = cells.pop("gl_name", own_name)
        named = movements_called(cells.pop(MOVEMENT)) if MOVEMENT in cells else None
        return cls(account, conditions=cells, movements=named, target=LedgerAccount(code, name))

    def spelt_as_in(self, values: Mapping[str, Collection[str]]) -> Self:
        """`values` has those of the book's groups, by dimension. A word that differs only in its case is the same."""
        conditions = {name: _spelt_as_in(values.get(name, ()), value) for name, value in self.conditions.items()}
        account = _spelt_as_in(MAPPABLE, self.account)
        if (account, conditions) == (self.account, self.conditions):
            return self
        return replace(self, account=account, conditions=conditions, is_respelt=True)

    def fits_movement(self, movement: str) -> bool:
        return self.movements is None or movement in self.movements

    @property
    def rank(self) -> int:
        """How much it names. The higher wins."""
        return len(self.conditions) + (self.movements is not None)

    def gives_way_to(self, other: "Rule") -> bool:
        """Between two rules that name as much, the one spelt exactly wins, and then a movement beats its family."""
        if self.rank != other.rank:
            return self.rank < other.rank
        if self.is_respelt != other.is_respelt:
            return self.is_respelt
        return self.movements is not None and other.movements is not None and other.movements < self.movements


@cache
def movements_called(word: str) -> frozenset[str]:
    """Those of a family, or with this name or description. It is empty for any other word."""
    wanted = _plain(word)
    for family, members in FAMILIES.items():
        if wanted in (_plain(family), _plain(family) + "s"):
            return frozenset(member.name for member in members)
    named = {name for name in MOVEMENTS if _plain(name) == wanted}
    described = {name for name, movement in MOVEMENTS.items() if _plain(movement.description) == wanted}
    return frozenset(named or described)


def values_by_dimension(groups: Iterable[Mapping[str, str]]) -> dict[str, set[str]]:
    values: dict[str, set[str]] = {}
    for dimensions in groups:
        for name, value in dimensions.items():
            values.setdefault(name, set()).add(value)
    return values


def _plain(words: str) -> str:
    return " ".join(words.replace("_", " ").casefold().split())


def _spelt_as_in(known: Collection[str], word: str) -> str:
    if word in known:
        return word
    alike = [other for other in known if other.casefold() == word.casefold()]
    return alike[0] if len(alike) == 1 else word
