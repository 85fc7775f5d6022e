"""Acquisition costs that were paid for a contract which does not count yet (28B).

They are no further costs of the contracts that do, so none of them is amortised until their own contract is issued.
"""

from collections import defaultdict

import numpy as np

from ledger.domain import records
from ledger.domain.dates import Day
from ledger.domain.kinds import ACQUISITION
from ledger.domain.records import TableName
from ledger.valuation.contract_history import TERM, known_history
from ledger.valuation.contract_numbers import NUMBER, numbered_terms
from ledger.valuation.contract_states import known_from
from ledger.valuation.period import PeriodInputs


def paid_in_advance(inputs: PeriodInputs, day: Day) -> dict[str, float]:
    """By contract number, in major units, at the end of a day of the period."""
    paid = defaultdict(float, inputs.state.commission_in_advance)
    for record in () if inputs.is_as_expected else inputs.dated_in_period(TableName.ACTUALS):
        for number, amount in _named_payments(inputs.blobs[record.digest], inputs.state.closed, day):
            paid[number] += amount
    waiting = paid.keys() - _numbers_that_count(inputs, day) if paid else set()
    return {number: round(paid[number], inputs.terms.decimals) for number in sorted(waiting)}


def _named_payments(blob: bytes, after: Day, through: Day) -> list[tuple[str, float]]:
    rows = records.decode_numbers(blob)
    booked = records.booking_dates(rows)
    chosen = (rows["kind"] == ACQUISITION) & (booked > after) & (booked <= through)
    if not chosen.any():
        return []
    numbers = records.decode_text(blob, NUMBER)
    chosen &= numbers != ""
    return list(zip(numbers[chosen].tolist(), rows["amount"][chosen].tolist(), strict=True))


def _numbers_that_count(inputs: PeriodInputs, day: Day) -> list[str]:
    contracts = known_history(inputs)
    if not contracts:
        return []
    rows = numbered_terms(inputs)
    return list(rows[NUMBER][np.isin(rows[TERM], contracts[TERM][known_from(contracts) <= day])])
