"""The level of aggregation: contracts sorted into groups (14-24).

A contract may name its group. One that does not is put with the others of its portfolio, its year of issue (22) and
its profitability (16). Such a group's row of `groups` is made from the policies in the table `portfolios`, and follows
them when they change.
"""

from collections.abc import Iterable, Iterator, Mapping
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


def aggregate(reading: Reading, book: BookInputs, changed_portfolios: list[Draft]) -> list[Draft]:
    """Give each contract its group. Returns the rows of `groups` that follow, apart from any that the user gave."""
    if not changed_portfolios and not reading.has_any(TableName.CONTRACTS):
        return []
    found = book.view.contents(book.view.records([TableName.PORTFOLIOS]))
    portfolios = {record.key[0]: records.only_row(columns) for record, columns in found}
    made = {draft.owner: draft for draft in _following_portfolios(changed_portfolios, book.groups, portfolios)}
    for grouping in _sort_contracts(reading, book.groups, portfolios):
        contracts = reading.drafts[TableName.CONTRACTS][grouping.name, ()]
        first_day, last_day = _period_of(grouping, contracts.stacked(), book.groups.get(grouping.name))
        policies = portfolios[grouping.portfolio]
        made[grouping.name] = _group_draft(grouping, policies, first_day, last_day, contracts.parts[0])
    return [draft for name, draft in made.items() if not reading.find(TableName.GROUPS, name)]


def _following_portfolios(
    changed: Iterable[Draft], groups: Mapping[str, Terms], portfolios: Mapping[str, _Policies]
) -> Iterator[Draft]:
    """A group is taken to have been made from a portfolio if it has the name that it would then have been given."""
    for draft in changed:
        for terms in groups.values():
            grouping = _Grouping(draft.key[0], terms.cohort, terms.profitability)
            if terms.group == grouping.name:
                policies = portfolios[terms.portfolio]
                yield _group_draft(grouping, policies, terms.recognition_date, terms.coverage_end, draft.parts[0])


def _sort_contracts(
    reading: Reading, groups: Mapping[str, Terms], portfolios: Mapping[str, _Policies]
) -> Iterable[_Grouping]:
    """Move each draft of contracts to its group's address. Returns the groupings of those that named no group."""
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
    return groupings.values()


def _by_profitability(draft: Draft, profitable_below: float) -> Iterator[tuple[str, Part]]:
    for part in draft.parts:
        classes = _profitability(part.columns, profitable_below)
        for profitability in sorted(set(classes.tolist())):
            rows = classes == profitability
            yield profitability, Part(part.origin, np.asarray(part.row_numbers)[rows], records.take(part.columns, rows))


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


def _period_of(grouping: _Grouping, contracts: Columns, existing: Terms | None) -> tuple[Day, Day]:
    """An onerous group is recognised when its first contract is issued, any other when cover begins (25)."""
    is_onerous = grouping.profitability == Profitability.ONEROUS
    beginnings = issue_dates(contracts) if is_onerous else contracts["start_date"]
    first_day = int(beginnings.min())
    if existing:
        return min(first_day, existing.recognition_date), existing.coverage_end
    end_of_next_year = last_of_month(int(grouping.cohort) + 1, MONTHS["year"])  # room for the cohort's later contracts
    return first_day, max(end_of_next_year, int(contracts["end_date"].max()))


def _group_draft(grouping: _Grouping, policies: _Policies, first_day: Day, last_day: Day, source: Part) -> Draft:
    """Its source is the first row of what caused it to be made."""
    row = {name: cell for name, cell in policies.items() if name != _THRESHOLD}
    row |= grouping._asdict()
    row |= {"model": Model.PAA.value, "recognition_date": first_day, "coverage_end": last_day}
    columns: Columns = {name: np.array([cell], _STORED_TYPES[type(cell)]) for name, cell in row.items()}
    return Draft(GROUPS, grouping.name, (), [Part(source.origin, source.row_numbers[:1], columns)])
