"""What a load says of large claims that an excess of loss may not recover as was meant."""

from collections import defaultdict

from ledger.domain import records
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.inputs.drafts import Reading
from ledger.inputs.large_claim_checks import warn_of_claims_without_a_layer
from ledger.inputs.stored_table import BookInputs

_Loss = tuple[str, int]  # a reference, and its date of loss


def warn_of_large_claims(reading: Reading, book: BookInputs) -> None:
    warn_of_claims_without_a_layer(reading, book)
    for name, treaty in book.treaties.items():
        if treaty.is_excess_of_loss and len(treaty.portfolios) > 1:
            _warn_of_one_loss_in_two_portfolios(name, reading, book)


def _warn_of_one_loss_in_two_portfolios(layer: str, reading: Reading, book: BookInputs) -> None:
    """Only when a portfolio first lists it, since a monthly listing repeats it for as long as it is open."""
    costs: defaultdict[_Loss, dict[str, float]] = defaultdict(dict)
    newly_listed: set[_Loss] = set()
    for portfolio in sorted(book.large_claims.keys() & book.treaties[layer].portfolios):
        _, stored = book.large_claims[portfolio]
        draft = reading.find(TableName.LARGE_CLAIMS, records.BOOK_WIDE, (portfolio,))
        loaded = {(row["reference"], row["date"]) for row in records.rows(draft.stacked())} if draft else set()
        for row in sorted(records.rows(stored), key=lambda row: int(row["date"])):
            loss = (str(row["reference"]), int(row["incurred"]))
            if portfolio not in costs[loss] and (row["reference"], row["date"]) in loaded:
                newly_listed.add(loss)
            costs[loss][portfolio] = float(row["paid"]) + float(row["outstanding"])
    for loss in sorted(newly_listed):
        if len(costs[loss]) > 1:
            text = (
                f"{layer}: {loss[0]} of `large_claims` is in {listed(costs[loss])} with one date of loss, and a cost "
                f"of {book.groups[layer].show(sum(costs[loss].values()))} in all. Each portfolio's part bears a "
                "retention of its own. If the treaty covers it as one event, give its total under one portfolio."
            )
            warn(NoticeCode.INPUT_WITHOUT_EFFECT, text)
