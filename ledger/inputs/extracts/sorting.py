"""The group of a new term (14-24).

A contract may name its group. One that does not is put with the others of its portfolio, its year of issue (22) and
its profitability (16). `ledger.inputs.aggregation` makes such a group's row of `groups`.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import year_of
from ledger.domain.errors import Problem
from ledger.domain.records import Cell, Columns, TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import first_few
from ledger.inputs.extracts.lines import Lines
from ledger.inputs.extracts.register import Register
from ledger.inputs.stored_table import BookInputs, StoredRecords
from ledger.inputs.tables.contracts import Profitability
from ledger.valuation.contracts import issue_dates

THRESHOLD = "profitable_below"
_CLASSES = list(Profitability)
_YEARS = 10_000  # more than any year, to make one number of it and an address


class Grouping(NamedTuple):
    """What the contracts of a made group have in common. The fields are columns of `groups`."""

    portfolio: str
    cohort: str
    profitability: str

    @property
    def name(self) -> str:
        return " ".join(self)


def made_groups(groups: Mapping[str, Terms]) -> dict[str, Grouping]:
    """A group is taken to have been made from a portfolio if it has the name that it would then have been given."""
    groupings = {name: Grouping(terms.portfolio, terms.cohort, terms.profitability) for name, terms in groups.items()}
    return {
        name: grouping
        for name, grouping in groupings.items()
        if name == grouping.name and groups[name].model is Model.PAA and grouping.cohort.isdecimal()
    }


def rows_of_portfolios(view: StoredRecords) -> dict[str, dict[str, Cell]]:
    found = view.contents(view.records([TableName.PORTFOLIOS]))
    return {record.key[0]: records.only_row(columns) for record, columns in found}


class Sorter:
    def __init__(self, lines: Lines, register: Register, book: BookInputs) -> None:
        self.groupings: dict[str, Grouping] = {}  # of the groups that statements without one were given
        self._lines = lines
        self._register = register
        self._groups = book.groups
        self._portfolios = rows_of_portfolios(book.view)

    def groups_for(self, stated: Columns) -> np.ndarray:
        """Each statement's group by its own columns, as a place in the register."""
        kinds = (stated["address"].astype(np.int64) * _YEARS + year_of(issue_dates(stated))) * len(_CLASSES)
        distinct, codes = np.unique(kinds + self._profitability(stated), return_inverse=True)
        return np.array([self._register.place_of_group(self._name_of(kind)) for kind in distinct.tolist()], int)[codes]

    def _name_of(self, kind: int) -> str:
        rest, profitability = divmod(kind, len(_CLASSES))
        address, year = divmod(rest, _YEARS)
        named, portfolio = self._lines.addresses[address]
        if named:
            return named
        grouping = Grouping(portfolio, str(year), _CLASSES[profitability].value)
        self.groupings[grouping.name] = grouping
        return grouping.name

    def _profitability(self, stated: Columns) -> np.ndarray:
        """As stated, else from the combined ratio. With neither, a PAA contract is assumed not to be onerous (18)."""
        thresholds = [self._portfolios.get(portfolio, {}).get(THRESHOLD, 0.0) for _, portfolio in self._lines.addresses]
        ratios = stated["combined_ratio"]
        classes = np.full(len(ratios), _CLASSES.index(Profitability.REMAINING))
        classes[ratios > 1] = _CLASSES.index(Profitability.ONEROUS)  # 16(a)
        classes[ratios < np.array(thresholds)[stated["address"]]] = _CLASSES.index(Profitability.PROFITABLE)  # 16(b)
        given = np.flatnonzero(stated["profitability"] != "")
        for place, profitability in enumerate(_CLASSES):
            classes[given[stated["profitability"][given] == profitability.value]] = place
        return classes

    def problems_of_addresses(self) -> Iterator[Problem]:
        for address, (group, portfolio) in enumerate(self._lines.addresses):
            named = self._groups.get(group)
            if named and (named.model is not Model.PAA or named.portfolio != portfolio):
                line = int(np.argmax(self._lines.columns["address"] == address))
                message = f"is not a PAA group of the portfolio {portfolio!r}"
                yield self._lines.problem(line, message, "Correct one of them.", "group", group)

    def problems_of_new(self, stated: Columns) -> Iterator[Problem]:
        for address, (group, portfolio) in enumerate(self._lines.addresses):
            if not group and portfolio not in self._portfolios:
                remedy = "Add it to the table `portfolios`, or give each contract a group."
                for line in self._lines.first_of(stated["line"][stated["address"] == address])[:1]:
                    yield self._lines.problem(line, "has no policies", remedy, "portfolio", portfolio)

    def problems_of_known(self, stated: Columns, groups: np.ndarray) -> Iterator[Problem]:
        """A statement need not name its term's group, but may name no other, nor another portfolio."""
        names = self._register.groups
        pairs = stated["address"].astype(np.int64) * len(names) + groups
        is_elsewhere = np.zeros(len(groups), bool)
        for pair in np.unique(pairs).tolist():
            address, group = divmod(pair, len(names))
            named, portfolio = self._lines.addresses[address]
            if named not in ("", names[group]) or portfolio != self._portfolio_of(names[group], portfolio):
                is_elsewhere |= pairs == pair
        return self.problems_of_moving(records.take(stated, is_elsewhere), groups[is_elsewhere])

    def _portfolio_of(self, group: str, if_unknown: str) -> str:
        if group in self._groups:
            return self._groups[group].portfolio
        return self.groupings[group].portfolio if group in self.groupings else if_unknown

    def problems_of_moving(self, stated: Columns, groups: np.ndarray) -> Iterator[Problem]:
        """The composition of a group is never reassessed (24)."""
        names = self._register.groups
        wanted = self.groups_for(stated)
        for index in first_few(wanted != groups):
            message = f"would be in both {names[groups[index]]} and {names[wanted[index]]}"
            remedy = "A contract never changes group (24). If the first was a mistake, withdraw it from there."
            yield self._lines.problem(stated["line"][index], message, remedy, "contract", stated["contract"][index])

    def follows_its_columns(self, groups: np.ndarray) -> np.ndarray:
        """Which of these groups were made, so that their contracts' own columns put them there."""
        made = made_groups(self._groups)
        return np.array([name in made for name in self._register.groups], bool)[groups]
