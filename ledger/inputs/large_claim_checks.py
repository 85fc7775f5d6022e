"""What the rows of `large_claims` need of one another, and of the treaties on their portfolio."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE
from ledger.domain.errors import Problem, listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.domain.treaties import Basis
from ledger.domain.treaty_links import layers_on, readers_of_large_claims
from ledger.inputs.drafts import Reading
from ledger.inputs.stored_table import BookInputs


def check_large_claims(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    if not reading.has_any(TableName.LARGE_CLAIMS, TableName.TREATY_TERMS):
        return
    for portfolio, (_, columns) in book.large_claims.items():
        attaching = [
            name
            for name, treaty in book.treaties.items()
            if portfolio in treaty.portfolios and treaty.basis is Basis.RISKS_ATTACHING
        ]
        needs_start = attaching[0] if attaching and readers_of_large_claims(portfolio, book.treaties) else ""
        since = min((book.treaties[name].start_date for name in attaching), default=FOREVER)
        first_rows: dict[records.Cell, dict[str, records.Cell]] = {}
        for row in records.rows(columns):
            first = first_rows.setdefault(row["reference"], row)
            if any(row.get(name) != first.get(name) for name in ("incurred", "policy_start")):
                message = "has rows that differ in incurred or policy_start"
                yield _claim_problem(
                    reading, portfolio, row, message, "Give the same in each, correcting earlier ones."
                )
            elif needs_start and row is first and int(row["incurred"]) >= since and "policy_start" not in row:
                message = f"has no policy_start, so it is not known whether {needs_start} covers it"
                yield _claim_problem(reading, portfolio, row, message, "Give the day on which its contract began.")


def _claim_problem(
    reading: Reading, portfolio: str, row: Mapping[str, records.Cell], message: str, remedy: str
) -> Problem:
    draft = reading.find(TableName.LARGE_CLAIMS, records.BOOK_WIDE, (portfolio,))
    rows = np.flatnonzero(draft.stacked()["reference"] == row["reference"]).tolist() if draft else []
    if draft and rows:
        return draft.problem(message, remedy, rows[-1], column="reference", value=str(row["reference"]))
    return Problem(f"the large claim {row['reference']!r} of {portfolio} {message}", remedy)


def warn_of_claims_without_a_layer(reading: Reading, book: BookInputs) -> None:
    """Only when a claim is first listed, since a monthly listing repeats it for as long as it is open."""
    for draft in reading.of(TableName.LARGE_CLAIMS):
        portfolio = draft.key[0]
        if portfolio not in book.large_claims:  # it has been withdrawn
            continue
        layers = layers_on(portfolio, book.treaties)
        if not layers and readers_of_large_claims(portfolio, book.treaties):  # they are listed for a quota share
            continue
        _, stored = book.large_claims[portfolio]
        loaded = draft.stacked()
        listed_before = Counter(stored["reference"].tolist()) - Counter(loaded["reference"].tolist())
        terms = [book.treaties[name].term for name in layers]
        uncovered = {}
        for row in records.rows(loaded):
            is_covered = any(term.covers(int(row.get("policy_start", NO_DATE)), int(row["incurred"])) for term in terms)
            if not is_covered and row["reference"] not in listed_before:
                uncovered[str(row["reference"])] = float(row["paid"]) + float(row["outstanding"])
        if uncovered:
            cost = sum(uncovered.values())
            groups = [group for group in book.groups.values() if group.portfolio == portfolio]
            text = (
                f"{portfolio}: no excess of loss in `treaty_terms` covers {listed(uncovered)} of `large_claims`, "
                f"with a cost of {groups[0].show(cost) if groups else f'{cost:,.2f}'}."
            )
            warn(NoticeCode.INPUT_WITHOUT_EFFECT, text)
