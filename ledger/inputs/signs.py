"""Outflows that are written as negative amounts.

A book keeps every amount positive in its natural direction, so that a premium and a claim are both positive. Many
systems write what the insurer pays as negative instead. Where the user says so, those amounts are turned round. Where a
sheet only looks so, it is refused: refunds and recoveries look the same, and a wrong guess would reverse the result.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.errors import Problem
from ledger.domain.records import Columns
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Reading
from ledger.inputs.options import Signs
from ledger.inputs.problems import Origin
from ledger.inputs.tables import TABLES

_PAID_ON_CONTRACTS_ISSUED = kinds.by_kind(
    kinds.CLAIM,
    kinds.EXPENSE,
    kinds.ACQUISITION,
    kinds.INVESTMENT_COMPONENT,
    kinds.CEDING_COMMISSION,
    kinds.OTHER_EXPENSE,
)
_PAID_ON_REINSURANCE_HELD = kinds.by_kind(kinds.PREMIUM, kinds.OTHER_EXPENSE)
_LIABILITIES = (kinds.RISK_ADJUSTMENT, kinds.GUARANTEE_VALUE)


class _Amounts(NamedTuple):
    """One part of a draft."""

    columns: Columns
    is_outflow: np.ndarray


def settle_signs(reading: Reading, groups: Mapping[str, Terms]) -> None:
    if reading.options.signs == Signs.NATURAL:
        return
    for origin, parts in _amounts_by_sheet(reading, groups).items():
        if reading.options.signs == Signs.OUTFLOWS_NEGATIVE:
            for part in parts:
                part.columns["amount"] = _turned_round(part)
        else:
            reading.problems.extend(_doubts(origin, parts))


def _amounts_by_sheet(reading: Reading, groups: Mapping[str, Terms]) -> dict[Origin, list[_Amounts]]:
    drafts = [draft for table in TABLES.values() if table.signed for draft in reading.of(table.name)]
    sheets: dict[Origin, list[_Amounts]] = {}
    for draft in drafts:
        is_held = draft.owner in groups and groups[draft.owner].is_held
        is_paid = _PAID_ON_REINSURANCE_HELD if is_held else _PAID_ON_CONTRACTS_ISSUED
        for part in draft.parts:
            if reading.options.signs or part.origin in reading.with_negatives:
                sheets.setdefault(part.origin, []).append(_Amounts(part.columns, is_paid[part.columns["kind"]]))
    return sheets


def _turned_round(part: _Amounts) -> np.ndarray:
    amounts = part.columns["amount"]
    to_turn = part.is_outflow
    for liability in _LIABILITIES:  # systems differ on these, but neither is ever negative in total
        rows = part.columns["kind"] == liability
        if amounts[rows].sum() < 0:
            to_turn = to_turn | rows
    return np.where(to_turn, -amounts, amounts) + 0.0  # a negative zero would change the digest


def _doubts(origin: Origin, parts: list[_Amounts]) -> Iterator[Problem]:
    negative = 0
    positive = 0
    total = 0.0
    has_inflows = False
    for columns, is_outflow in parts:
        outflows = columns["amount"][is_outflow]
        negative += int((outflows < 0).sum())
        positive += int((outflows > 0).sum())
        total += outflows.sum()
        has_inflows = has_inflows or bool((columns["amount"][~is_outflow] > 0).any())
    is_a_lone_refund = negative == 1 and not has_inflows
    if negative > positive and total < 0 and not is_a_lone_refund:
        remedy = "Say --signs outflows-negative, or --signs natural if they really are refunds and recoveries."
        yield origin.problem(f"{negative:,} of its {negative + positive:,} outflows are negative", remedy)
