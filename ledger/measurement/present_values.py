"""The roll-forward as a table, `valuations`: for insurers whose own model gives present values, not cash flows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ledger.domain import records
from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.kinds import ACQUISITION, COVERAGE_UNITS, KINDS, RISK_ADJUSTMENT
from ledger.domain.records import Record
from ledger.measurement.period import Period
from ledger.measurement.rollforward import WIDTH, RollForward, Step, Tranche, Vector, present_value, risk, zero
from ledger.measurement.state import State
from ledger.measurement.valuation import lock_in

CAUSES = ("non_financial", "financial", "non_performance")
# Each line that is one vector of the roll-forward, for remaining coverage and for incurred claims.
_FIELDS = {
    ("remaining", "interest"): "interest",
    ("remaining", "expected"): "expected",
    ("remaining", "curve"): "curve",
    ("remaining", "closing"): "closing",
    ("remaining", "undiscounted"): "to_come",
    ("incurred", "new_business"): "claims_taken_on",
    ("incurred", "interest"): "claims_interest",
    ("incurred", "new_claims"): "claims_new",
    ("incurred", "curve"): "claims_curve",
    ("incurred", "closing"): "claims_closing",
}
LINES = (
    *("opening", "new_business", "interest", "expected", "new_claims", *CAUSES, "curve", "closing"),
    *("rebased", "locked_in", "undiscounted", "closing_locked_in"),
)


def read_roll_forward(period: Period, record: Record, state: State) -> RollForward:
    """Build the roll-forward, and refuse it unless opening + movements = closing."""
    roll, terms = RollForward(), period.terms
    rows = sorted(records.rows(period.columns(record)), key=lambda row: row["order"])
    other: dict[tuple[str, str], Vector] = {}
    tranches: dict[int, Tranche] = {}
    steps: dict[tuple[str, str], Step] = {}
    locked_in: set[str] = set()
    units: dict[str, float] = {}
    for row in rows:
        liability, line, label = row.get("liability", "remaining"), row["line"], row.get("step", "")
        if row["kind"] == COVERAGE_UNITS:
            units[line] = units.get(line, 0.0) + row["amount"]
            continue
        if liability == "remaining" and (line in ("new_business", "rebased") or "issued" in row):
            day = row.get("issued", period.start)
            if not period.start <= day <= period.end:
                raise Refused(f"its valuation has new business issued on {iso(day)}, outside the period.")
            tranche = tranches.setdefault(day, Tranche(day, inputs=(record.digest,)))
            vector = {"new_business": tranche.value, "rebased": tranche.rebased}.get(line, tranche.nominal)
        elif line in (*CAUSES, "locked_in"):
            cause = "non_financial" if line == "locked_in" else line
            step = steps.setdefault((cause, label), Step(period.end, cause, label, inputs=(record.digest,)))
            vector = (
                step.locked_in if line == "locked_in" else step.incurred if liability == "incurred" else step.effect
            )
            locked_in |= {label} if line == "locked_in" else set()
        elif (liability, line) in _FIELDS:
            vector = getattr(roll, _FIELDS[liability, line])
        else:
            vector = other.setdefault((liability, line), zero())
        vector[row["kind"]] += row["amount"]
    lines = {row["line"] for row in rows if row["kind"] != COVERAGE_UNITS and "issued" not in row}
    if "closing" not in lines:
        raise Refused("its valuation has no closing line. Add it, even if it is nil: it is the control total.")
    if set(units) != {"expected", "closing"}:
        raise Refused("its valuation needs coverage_units on two lines: expected (provided) and closing (remaining).")
    roll.units_provided, roll.units_remaining = units["expected"], units["closing"]
    roll.tranches, roll.steps = [tranches[day] for day in sorted(tranches)], list(steps.values())
    for tranche in roll.tranches:
        tranche.nominal = tranche.nominal if tranche.nominal.any() else tranche.value
    for step in roll.steps:
        if step.cause == "non_financial" and (terms.model == "VFA" or step.label not in locked_in):
            step.locked_in = step.effect
            if terms.model == "GMM" and step.effect.any() and terms.curve != "none":
                period.notes.append(("locked_in", "has a step without a locked_in line; its current value is used"))
    if "undiscounted" not in lines:
        roll.to_come[ACQUISITION] = roll.closing[ACQUISITION]
    if state.values:
        roll.opening, roll.claims_opening = np.array(state.values[:WIDTH]), np.array(state.values[WIDTH:])
    _check(period, roll, other)
    _accumulated_oci(period, roll, other)
    state.values = (*roll.closing.tolist(), *roll.claims_closing.tolist())
    state.locked_in = lock_in(period, roll.tranches)
    return roll


def _accumulated_oci(period: Period, roll: RollForward, other: dict[tuple[str, str], Vector]) -> None:
    if period.terms.oci_basis in ("no", "book_yield"):
        return
    given = [vector for (_, line), vector in other.items() if line == "closing_locked_in"]
    if not given:
        raise Refused("it takes the OCI option, so its valuation needs the line closing_locked_in.")
    difference = roll.closing + roll.claims_closing - sum(given, zero())
    roll.accumulated_oci = present_value(difference) + risk(difference)
    roll.opening_oci = -(period.terms.opening_oci or 0.0) * period.terms.sign


def _check(period: Period, roll: RollForward, other: dict[tuple[str, str], Vector]) -> None:
    remaining = sum((step.effect for step in roll.steps), roll.before_steps() + roll.curve)
    incurred = roll.claims_opening + roll.claims_taken_on + roll.claims_interest + roll.claims_new + roll.claims_curve
    incurred = sum((step.incurred for step in roll.steps), incurred - other.get(("incurred", "expected"), 0))
    checks = [
        ("remaining coverage does not add up to its closing", remaining, roll.closing),
        ("incurred claims does not add up to its closing", incurred, roll.claims_closing),
    ]
    for liability, booked in (("remaining", roll.opening), ("incurred", roll.claims_opening)):
        if (liability, "opening") in other:
            what = f"{liability} does not open at the last closing (a first valuation gives new_business, not opening):"
            checks.append((what, booked, other[liability, "opening"]))
    for what, expected, given in checks:
        for name, measure in (("present value", present_value), ("risk adjustment", risk)):
            if abs(gap := measure(given - expected)) > period.terms.tolerance + 1e-9:
                raise Refused(
                    f"its valuation of {what} {name}: {measure(expected):,.2f} against {measure(given):,.2f} given, "
                    f"a gap of {gap:,.2f}. The group's tolerance is {period.terms.tolerance:g}."
                )


def as_rows(roll: RollForward, with_oci: bool) -> Iterator[dict[str, Any]]:
    """A roll-forward as rows of `valuations`, without the group and date."""
    lines: list[tuple[dict[str, Any], Vector]] = [({"line": "opening"}, roll.opening)]
    for tranche in roll.tranches:
        vectors = {"new_business": tranche.value, "rebased": tranche.rebased, "undiscounted": tranche.nominal}
        lines += [({"line": line, "issued": iso(tranche.date)}, vector) for line, vector in vectors.items()]
    paid_or_revised = roll.claims_opening + roll.claims_taken_on + roll.claims_interest + roll.claims_new
    paid_or_revised += roll.claims_curve - roll.claims_closing
    for step in roll.steps:
        lines.append(({"line": step.cause, "step": step.label}, step.effect))
        if step.cause == "non_financial":
            lines.append(({"line": "locked_in", "step": step.label}, step.locked_in))
        else:
            lines.append(({"liability": "incurred", "line": step.cause, "step": step.label}, step.incurred))
            paid_or_revised += step.incurred
    lines += [({"liability": key[0], "line": key[1]}, getattr(roll, name)) for key, name in _FIELDS.items()]
    lines.append(({"liability": "incurred", "line": "expected"}, paid_or_revised))
    if with_oci:
        on_basis = roll.closing + roll.claims_closing
        on_basis[RISK_ADJUSTMENT] -= roll.accumulated_oci
        lines.append(({"line": "closing_locked_in"}, on_basis))
    for labels, vector in lines:
        always = labels["line"] in ("closing", "undiscounted", "locked_in", "closing_locked_in", "new_business")
        for kind in np.flatnonzero(vector).tolist() or [ACQUISITION] * always:
            yield {"liability": "remaining", **labels, "kind": KINDS[kind], "amount": vector.item(kind)}
    for line, amount in (("expected", roll.units_provided), ("closing", roll.units_remaining)):
        yield {"liability": "remaining", "line": line, "kind": KINDS[COVERAGE_UNITS], "amount": amount}
