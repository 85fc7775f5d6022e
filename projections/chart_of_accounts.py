"""The chart of accounts, which maps the subledger's accounts to those of the general ledger.

It is the input table `accounts`. A row may name any dimension, such as a portfolio, and then fits only the groups that
have that value. Of the rows that fit a group, the one that names the most dimensions applies. A book need not have a
chart; one that has must map every account that it posts to.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from ledger.domain import records
from ledger.domain.errors import Refused, listed
from ledger.domain.records import Cell, TableName
from ledger.domain.terms import Terms
from projections.accounts import ACCOUNTS
from projections.figures import Figures


class LedgerAccount(NamedTuple):
    """An account of the general ledger."""

    code: str
    name: str


UNMAPPED = LedgerAccount("", "")


class _Rule(NamedTuple):
    """One row of the table."""

    account: str
    conditions: Mapping[str, str]  # by dimension, the value that a group must have
    target: LedgerAccount


class ChartOfAccounts:
    """It notes the accounts that it cannot map, so that one refusal can name them all."""

    def __init__(self, figures: Figures) -> None:
        self._figures = figures
        stored = figures.view.contents(figures.view.records([TableName.ACCOUNTS]))
        self._rules = [_rule(row) for _, columns in stored for row in records.rows(columns)]
        self._unmapped_groups: defaultdict[str, set[str]] = defaultdict(set)

    @property
    def exists(self) -> bool:
        return bool(self._rules)

    @property
    def ledger_codes(self) -> set[str]:
        return {rule.target.code for rule in self._rules}

    def ledger_account(self, terms: Terms, account: str) -> LedgerAccount:
        if not self.exists:
            return UNMAPPED
        value_of = cache(partial(self._figures.dimensions.value, terms))  # every rule asks for the same few
        fitting = [rule for rule in self._rules if rule.account == account and _fits(rule, value_of)]
        if not fitting:
            self._unmapped_groups[account].add(terms.group)
            return UNMAPPED
        targets = _most_specific_targets(fitting)
        if len({target.code for target in targets}) > 1:
            codes = " and ".join(target.code for target in targets)
            raise Refused(f"`accounts` maps {account} of {terms.group} to both {codes}. Add a row that settles it.")
        return targets[0]

    def refuse_unmapped(self) -> None:
        if not self._unmapped_groups:
            return
        lines = ["The table `accounts` does not map these accounts; add them and load it:"]
        for account, groups in sorted(self._unmapped_groups.items()):
            lines.append(f"  {account}, for {listed(sorted(groups))}")
        raise Refused("\n".join(lines))


def _fits(rule: _Rule, value_of: Callable[[str], str]) -> bool:
    return all(value_of(name) == value for name, value in rule.conditions.items())


def _most_specific_targets(rules: Sequence[_Rule]) -> list[LedgerAccount]:
    most_conditions = max(len(rule.conditions) for rule in rules)
    return sorted({rule.target for rule in rules if len(rule.conditions) == most_conditions})


def _rule(row: Mapping[str, Cell]) -> _Rule:
    cells = {column: str(cell) for column, cell in row.items()}
    account = cells.pop("account")
    code = cells.pop("gl_account")
    own_name = ACCOUNTS[account].name if account in ACCOUNTS else account
    name = cells.pop("gl_name", own_name)
    return _Rule(account, conditions=cells, target=LedgerAccount(code, name))
