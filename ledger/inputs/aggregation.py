"""The level of aggregation: contracts sorted into groups (14-24).

A contract may name its group. One that does not is put with the others of its portfolio, its year of issue (22) and
its profitability (16). Such a group's row of `groups` is made from the policies in the table `portfolios`, and follows
them when they change. Its dates follow its contracts, so they are the same in whatever order those came and went.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from ledger.domain import records
from ledger.domain.dates import MONTHS, Day, last_of_month
from ledger.domain.records import Cell, Columns, TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft, Part, Reading
from ledger.inputs.stored_table import BookInputs
from ledger.inputs.tables.contracts import Profitability
from ledger.inputs.tables.groups import GROUPS
from ledger.valuation.contracts import issue_dates

_Policies: TypeAlias = Mapping[str, Cell]  # a row of `portfolios`

_THRESHOLD = "profitable_below"  # the one column of `portfolios` that is no policy of a group
_STORED_TYPES: dict[type, type] = {str: object, float: np.float64, int: np.int32}


class _Grouping(NamedTuple):
    """What the contracts of one group have in common. The fields are columns of `groups`."""

    portfolio: str
    cohort: str
    profitability: str

    @property
    def name(self) -> str:
        return " ".join(self)


class _Period(NamedTuple):
    """The fields are columns of `groups`."""

    recognition_date: Day
    coverage_end: Day


class Regrouping(NamedTuple):
    """What a load does to the groups that are made from portfolios."""

    rows: list[Draft]  # of `groups`
    emptied: list[str]  # the groups that lose their last contract


def aggregate(
    reading: Reading,
    book: BookInputs,
    groupings: dict[str, _Grouping],
    changed_portfolios: list[Draft],
    is_the_users: Callable[[str], bool],
    is_withdrawal: bool,
) -> Regrouping:
    """Give each contract its group, and find the rows of `groups` that follow, apart from any that the user gave.

    A group that `is_the_users` only has the name of a made one. It keeps its dates, unless a contract needs it sooner.
    """
    if not changed_portfolios and not reading.has_any(TableName.CONTRACTS):
        return Regrouping([], [])
    portfolios = _portfolios(book)
    groupings = _made_groups(book.groups) | groupings
    groupings = {name: grouping for name, grouping in groupings.items() if not reading.find(TableName.GROUPS, name)}

    made = {
        name: _group_draft(name, _row_of(grouping, portfolios, _stated_period(book.groups[name])), draft.parts[0])
        for draft in changed_portfolios
        for name, grouping in groupings.items()
        if grouping.portfolio == draft.key[0] and name in book.groups
    }
    emptied = []
    for draft in reading.of(TableName.CONTRACTS):
        name = draft.owner
        if name not in groupings or (is_withdrawal and name not in book.groups):
            continue
        if name not in book.groups:
            row = _row_of(groupings[name], portfolios, _period_of(groupings[name], draft.stacked()))
            made[name] = _group_draft(name, row, draft.parts[0])
            continue
        before = _stored(book, TableName.CONTRACTS, name)
        after = _contracts_after(before, draft.stacked(), is_withdrawal)
        stated = _stated_period(book.groups[name])
        follows_contracts = not is_the_users(name)
        if not records.length(after):
            if follows_contracts:
                emptied.append(name)
        elif (period := _followed(groupings[name], stated, before if follows_contracts else {}, after)) != stated:
            policies = made[name].stacked() if name in made else _stored(book, TableName.GROUPS, name)
            made[name] = _group_draft(name, records.only_row(policies) | period._asdict(), draft.parts[0])
    return Regrouping(list(made.values()), emptied)


def _portfolios(book: BookInputs) -> dict[str, _Policies]:
    found = book.view.contents(book.view.records([TableName.PORTFOLIOS]))
    return {record.key[0]: records.only_row(columns) for record, columns in found}


def groups_made_from(portfolio: str, groups: Mapping[str, Terms]) -> list[str]:
    return [name for name, grouping in _made_groups(groups).items() if grouping.portfolio == portfolio]


def _made_groups(groups: Mapping[str, Terms]) -> dict[str, _Grouping]:
    """A group is taken to have been made from a portfolio if it has the name that it would then have been given."""
    groupings = {name: _Grouping(terms.portfolio, terms.cohort, terms.profitability) for name, terms in groups.items()}
    return {
        name: grouping
        for name, grouping in groupings.items()
        if name == grouping.name and groups[name].model is Model.PAA and grouping.cohort.isdecimal()
    }


def _stored(book: BookInputs, table: TableName, group: str) -> Columns:
    found = book.view.contents(book.view.records([table], [group]))
    return found[0][1] if found else {}


def _contracts_after(stored: Columns, loaded: Columns, is_withdrawal: bool) -> Columns:
    if not stored:
        return {} if is_withdrawal else loaded
    numbers = set(loaded["contract"].tolist())
    others = records.take(stored, np.array([number not in numbers for number in stored["contract"].tolist()]))
    return others if is_withdrawal else records.concatenate([others, loaded])


def sort_contracts(reading: Reading, book: BookInputs) -> dict[str, _Grouping]:
    """Move each draft of contracts to its group's address. Returns the groupings of those that named no group."""
    if not reading.has_any(TableName.CONTRACTS):
        return {}
    groups = book.groups
    portfolios = _portfolios(book)
    groupings: dict[str, _Grouping] = {}
    for draft in reading.take_out(TableName.CONTRACTS):
        portfolio, cohort = draft.key
        named = groups.get(draft.owner)
        if named and (named.model is not Model.PAA or named.portfolio != portfolio):
            message = f"is not a PAA group of the portfolio {portfolio!r}"
            reading.problems.add(draft.problem(message, "Correct one of them.", column="group", value=draft.owner))
        elif draft.owner:
            reading.add(draft.table, draft.owner, (), draft.parts)
        elif portfolio not in portfolios:
            remedy = "Add it to the table `portfolios`, or give each contract a group."
            reading.problems.add(draft.problem("has no policies", remedy, column="portfolio", value=portfolio))
        else:
            threshold = float(portfolios[portfolio].get(_THRESHOLD, 0.0))
            for profitability, part in _by_profitability(draft, threshold):
                grouping = _Grouping(portfolio, cohort, profitability)
                groupings[grouping.name] = grouping
                reading.add(draft.table, grouping.name, (), [part])
    return groupings


def _by_profitability(draft: Draft, profitable_below: float) -> Iterator[tuple[str, Part]]:
    for part in draft.parts:
        classes = _profitability(part.columns, profitable_below)
        for profitability in sorted(set(classes.tolist())):
            yield profitability, part.take(classes == profitability)


def _profitability(contracts: Columns, profitable_below: float) -> np.ndarray:
    """As stated, else from the combined ratio. With neither, a PAA contract is assumed not to be onerous (18)."""
    classes = np.full(records.length(contracts), Profitability.REMAINING.value, object)
    if "combined_ratio" in contracts:
        classes[contracts["combined_ratio"] > 1] = Profitability.ONEROUS.value  # 16(a)
        classes[contracts["combined_ratio"] < profitable_below] = Profitability.PROFITABLE.value  # 16(b)
    stated = contracts.get("profitability")
    if stated is None:
        return classes
    return np.where(stated == "", classes, stated)


def _period_of(grouping: _Grouping, contracts: Columns) -> _Period:
    """An onerous group is recognised when its first contract is issued, any other when cover begins (25).

    Its coverage period leaves room for a year's contracts of a year each. Of longer ones it can heed only the first,
    since a contract must not change the periods before its issue. Each contract earns over its own cover in any case.
    """
    issued = issue_dates(contracts)
    beginnings = issued if grouping.profitability == Profitability.ONEROUS else contracts["start_date"]
    end_of_next_year = last_of_month(int(grouping.cohort) + 1, MONTHS["year"])
    end_of_the_first = int(contracts["end_date"][issued == issued.min()].max())
    return _Period(int(beginnings.min()), max(end_of_next_year, end_of_the_first))


def _stated_period(terms: Terms) -> _Period:
    return _Period(terms.recognition_date, terms.coverage_end)


def _followed(grouping: _Grouping, stated: _Period, before: Columns, after: Columns) -> _Period:
    """A date that the group's contracts gave it moves with them. One that the user gave stays, if they allow."""
    was = _period_of(grouping, before) if before else None
    now = _period_of(grouping, after)
    recognition_date = min(stated.recognition_date, now.recognition_date)
    if was and was.recognition_date == stated.recognition_date:
        recognition_date = now.recognition_date
    has_followed = was and was.coverage_end == stated.coverage_end
    return _Period(recognition_date, now.coverage_end if has_followed else stated.coverage_end)


def _row_of(grouping: _Grouping, portfolios: Mapping[str, _Policies], period: _Period) -> dict[str, Cell]:
    policies = {name: cell for name, cell in portfolios[grouping.portfolio].items() if name != _THRESHOLD}
    return policies | grouping._asdict() | period._asdict() | {"model": Model.PAA.value}


def _group_draft(name: str, row: Mapping[str, Cell], source: Part) -> Draft:
    """Its source is the first row of what caused it to be made."""
    columns: Columns = {column: np.array([cell], _STORED_TYPES[type(cell)]) for column, cell in row.items()}
    return Draft(GROUPS, name, (), [Part(source.origin, source.row_numbers[:1], columns)])
