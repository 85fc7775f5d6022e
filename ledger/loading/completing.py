"""What a draft needs from the groups before it can be stored: its cause, its signs, or its group."""

from typing import Any

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import Day, iso, last_of_month
from ledger.domain.records import Columns
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Draft, Part
from ledger.inputs.reading import Reading
from ledger.inputs.sheets import Sheet
from ledger.inputs.tables import TABLES
from ledger.measurement.contracts import issue_dates

_OUTFLOWS = (
    kinds.CLAIM,
    kinds.EXPENSE,
    kinds.ACQUISITION,
    kinds.INVESTMENT_COMPONENT,
    kinds.CEDING_COMMISSION,
    kinds.OTHER_EXPENSE,
)
# Whether each kind leaves the insurer, for contracts issued and for reinsurance held.
_LEAVES = [np.isin(np.arange(len(kinds.KINDS)), side) for side in (_OUTFLOWS, (kinds.PREMIUM, kinds.OTHER_EXPENSE))]
_LIABILITIES = (kinds.RISK_ADJUSTMENT, kinds.GUARANTEE_VALUE)


def default_causes(reading: Reading, groups: dict[str, Terms]) -> None:
    drafts, reading.drafts["cashflows"] = reading.drafts["cashflows"], {}
    for (owner, (date, cause, step)), draft in drafts.items():
        first = owner in groups and date == iso(groups[owner].recognition_date)
        reading.add(
            draft.table, owner, (date, cause or ("new_business" if first else "non_financial"), step), draft.parts
        )


def settle_signs(reading: Reading, groups: dict[str, Terms]) -> None:
    """Turn outflows round where the user says that they are negative; refuse a sheet that only looks so."""
    if reading.options.signs == "natural":
        return
    sheets: dict[Sheet, list[tuple[Part, np.ndarray]]] = {}
    for table in ("cashflows", "actuals", "allocations"):
        for draft in reading.drafts[table].values():
            leaves = _LEAVES[draft.owner in groups and groups[draft.owner].is_held]
            for part in draft.parts:
                if part.sheet.has_negatives or reading.options.signs:
                    sheets.setdefault(part.sheet, []).append((part, leaves[part.columns["kind"]]))
    for sheet, parts in sheets.items():
        if reading.options.signs:
            _turn_round(parts)
            continue
        negative = sum(int((part.columns["amount"][rows] < 0).sum()) for part, rows in parts)
        positive = sum(int((part.columns["amount"][rows] > 0).sum()) for part, rows in parts)
        inflows = any((part.columns["amount"][~rows] > 0).any() for part, rows in parts)
        total = sum(part.columns["amount"][rows].sum() for part, rows in parts)
        if negative > positive and total < 0 and (negative > 1 or inflows):
            remedy = "Say --signs outflows-negative, or --signs natural if they really are refunds and recoveries."
            reading.problems.add(
                sheet.problem(f"{negative:,} of its {negative + positive:,} outflows are negative", remedy)
            )


def _turn_round(parts: list[tuple[Part, np.ndarray]]) -> None:
    for part, rows in parts:
        amount, kind = part.columns["amount"], part.columns["kind"]
        for liability in _LIABILITIES:  # systems differ on these, but neither is ever negative in total
            rows = rows | ((kind == liability) & (amount[kind == liability].sum() < 0))
        part.columns["amount"] = np.where(rows, -amount, amount) + 0.0


def sort_contracts(
    reading: Reading, groups: dict[str, Terms], portfolios: dict[str, dict[str, Any]]
) -> dict[str, Draft]:
    """Give each contract its group (14-24). Returns the `groups` rows of those that are made from a portfolio."""
    drafts, reading.drafts["contracts"] = reading.drafts["contracts"], {}
    made: dict[str, tuple[str, str, str]] = {}
    for (owner, (portfolio, cohort)), draft in drafts.items():
        if owner in groups and (groups[owner].model != "PAA" or groups[owner].portfolio != portfolio):
            message = f"is not a PAA group of the portfolio {portfolio!r}"
            reading.problems.add(draft.problem(message, "Correct one of them.", column="group", value=owner))
        elif owner:
            reading.add(draft.table, owner, (), draft.parts)
        elif portfolio not in portfolios:
            remedy = "Add it to the table `portfolios`, or give each contract a group."
            reading.problems.add(draft.problem("has no policies", remedy, column="portfolio", value=portfolio))
        else:
            for part in draft.parts:
                classes = _profitability(part.columns, portfolios[portfolio].get("profitable_below", 0.0))
                for name in sorted(set(classes.tolist())):
                    rows, group = classes == name, f"{portfolio} {cohort} {name}"
                    made[group] = portfolio, cohort, name
                    chosen = Part(part.sheet, np.asarray(part.rows)[rows], records.take(part.columns, rows))
                    reading.add(draft.table, group, (), [chosen])
    return {name: _group_of(reading.drafts["contracts"][name, ()], *made[name], portfolios, groups) for name in made}


def _profitability(contracts: Columns, profitable_below: float) -> np.ndarray:
    ratio = contracts.get("combined_ratio", np.full(records.length(contracts), np.nan))
    classes = np.array(["remaining", "onerous", "profitable"], object)[(ratio > 1) + 2 * (ratio < profitable_below)]
    given = contracts.get("profitability")
    return classes if given is None else np.where(given == "", classes, given)


def _group_of(
    draft: Draft,
    portfolio: str,
    cohort: str,
    name: str,
    portfolios: dict[str, dict[str, Any]],
    groups: dict[str, Terms],
) -> Draft:
    """An onerous group is recognised when its first contract is issued, any other when cover begins (25)."""
    contracts, known = draft.stacked(), groups.get(draft.owner)
    first = int((issue_dates(contracts) if name == "onerous" else contracts["start_date"]).min())
    last = known.coverage_end if known else max(last_of_month(int(cohort) + 1, 12), int(contracts["end_date"].max()))
    first = min(first, known.recognition_date if known else first)
    return _from_portfolio((portfolio, cohort, name), portfolios[portfolio], first, last, draft.parts[0])


def follow_portfolios(
    changed: list[Draft], groups: dict[str, Terms], portfolios: dict[str, dict[str, Any]]
) -> list[Draft]:
    """The groups that were made from a portfolio change with it."""
    return [
        _from_portfolio(parts, portfolios[terms.portfolio], terms.recognition_date, terms.coverage_end, draft.parts[0])
        for draft in changed
        for terms in groups.values()
        if terms.group == " ".join(parts := (draft.key[0], terms.cohort, terms.profitability))
    ]


def _from_portfolio(name: tuple[str, str, str], policies: dict[str, Any], first: Day, last: Day, source: Part) -> Draft:
    row = {key: value for key, value in policies.items() if key != "profitable_below"}
    row |= dict(zip(("portfolio", "cohort", "profitability"), name, strict=True))
    row |= {"model": "PAA", "recognition_date": first, "coverage_end": last}
    types = {str: object, float: np.float64, int: np.int32}
    columns = {key: np.array([value], types[type(value)]) for key, value in row.items()}
    return Draft(TABLES["groups"], " ".join(name), (), [Part(source.sheet, source.rows[:1], columns)])
