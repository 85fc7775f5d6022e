"""The roll-forward that valuation gives for a period, and the same as rows of the table `valuations`."""

import numpy as np

from ledger.accounting.period_accounts import account_for
from ledger.domain.dates import from_date, iso
from ledger.domain.estimates import Cause
from ledger.domain.kinds import ACQUISITION, KINDS, RISK_ADJUSTMENT
from ledger.domain.state import from_stored
from ledger.services.catalogue import Catalogue
from ledger.services.period_inputs import PeriodReader

# A valuation must give these lines even where they are nil.
ALWAYS_GIVEN = ("closing", "undiscounted", "locked_in", "closing_locked_in", "new_business")


def roll_forwards(book, date, groups):
    """By group, from the book's last close before the date. The groups are contracts issued, without allocations."""
    with book._store.read() as view:
        close = from_date(date)
        previous_close = view.book.close_before(close)
        opening = {group: from_stored(closed.event.state) for group, closed in view.closings(previous_close).items()}
        periods = PeriodReader(Catalogue(view), previous_close, close, opening).read(groups, {}, {})
        return {inputs.terms.group: account_for(inputs).valuation.roll for inputs in periods}


def as_rows(roll, with_oci):
    """Without the group and the date."""
    lines = [*_remaining_coverage(roll), *_steps(roll), *_incurred_claims(roll)]
    if with_oci:
        on_basis = roll.closing + roll.claims_closing
        on_basis[RISK_ADJUSTMENT] -= roll.accumulated_oci
        lines.append(({"line": "closing_locked_in"}, on_basis))
    for labels, vector in lines:
        kinds = np.flatnonzero(vector).tolist()
        if not kinds and labels["line"] in ALWAYS_GIVEN:
            kinds = [ACQUISITION]
        for kind in kinds:
            yield {"liability": "remaining", **labels, "kind": KINDS[kind], "amount": vector.item(kind)}
    for line, amount in (("expected", roll.units.provided), ("closing", roll.units.remaining)):
        yield {"liability": "remaining", "line": line, "kind": "coverage_units", "amount": amount}


def _remaining_coverage(roll):
    for tranche in roll.tranches:
        vectors = {"new_business": tranche.value, "rebased": tranche.rebased, "undiscounted": tranche.nominal}
        yield from (({"line": line, "issued": iso(tranche.date)}, vector) for line, vector in vectors.items())
    vectors = {"opening": roll.opening, "interest": roll.interest, "expected": roll.expected, "curve": roll.curve}
    vectors |= {"closing": roll.closing, "undiscounted": roll.to_come}
    yield from (({"line": line}, vector) for line, vector in vectors.items())


def _steps(roll):
    for step in roll.steps:
        labels = {"line": step.cause.value, "step": step.label}
        yield labels, step.effect
        if step.cause is Cause.NON_FINANCIAL:
            yield labels | {"line": "locked_in"}, step.locked_in
        else:
            yield labels | {"liability": "incurred"}, step.incurred


def _incurred_claims(roll):
    vectors = {"new_business": roll.claims_taken_on, "interest": roll.claims_interest}
    vectors |= {"new_claims": roll.claims_new, "curve": roll.claims_curve}
    financial = [step.incurred for step in roll.steps if step.cause is not Cause.NON_FINANCIAL]
    paid_or_revised = sum([*vectors.values(), *financial], roll.claims_opening) - roll.claims_closing
    vectors |= {"expected": paid_or_revised, "closing": roll.claims_closing}
    yield from (({"liability": "incurred", "line": line}, vector) for line, vector in vectors.items())
