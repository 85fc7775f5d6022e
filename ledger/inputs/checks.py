"""What each table's rows must satisfy, and what is filled in from them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import LAST_DAY, MONTHS, NO_DATE, add_months, is_month_end, month_start, months_of, year_of
from ledger.domain.money import decimals_of
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import NO_CURVE
from ledger.inputs import datetext
from ledger.inputs.cells import Batch, Text, as_text
from ledger.measurement.contracts import issue_dates
from ledger.measurement.market import LONGEST_TERM

_INCURRABLE = np.isin(np.arange(len(kinds.KINDS)), kinds.INCURRABLE)


def _dates(batch: Batch, name: str) -> np.ndarray:
    return batch.columns[name] if name in batch.columns else np.full(len(batch.rows), NO_DATE, np.int32)


def _given(batch: Batch, name: str) -> np.ndarray:
    values = batch.columns.get(name)
    if values is None:
        return np.zeros(len(batch.rows), bool)
    if isinstance(values, Text):
        return values.where(bool)
    return ~np.isnan(values) if values.dtype.kind == "f" else values != NO_DATE


def _is(batch: Batch, name: str, *values: str) -> np.ndarray:
    return batch.columns[name].where(values.__contains__) if name in batch.columns else _given(batch, name)


def _in_order(batch: Batch, early: str, late: str, blame: str, remedy: str = "Correct one of them.") -> None:
    if early in batch.columns and late in batch.columns:
        wrong = (batch.columns[early] > batch.columns[late]) & (batch.columns[late] != NO_DATE)
        batch.report(wrong, blame, f"is after its {late}" if blame == early else f"is before its {early}", remedy)


def _date_from_months(batch: Batch, name: str, origin: np.ndarray) -> None:
    """Month 1 ends a month after the origin; from a month's first day, that is the same month's last."""
    dates = _dates(batch, "date")
    if name in batch.columns:
        months = np.nan_to_num(batch.columns[name]).astype(np.int64)
        batch.report(np.nan_to_num(batch.columns[name]) != months, name, "is not a whole month", "Round it.")
        counted = np.maximum(add_months(origin - is_month_end(origin - 1), months), origin)
        batch.report(counted > LAST_DAY, name, "lies beyond 2299", "Shorten the projection.")
        dates = np.where((dates == NO_DATE) & _given(batch, name), counted, dates).astype(np.int32)
        del batch.columns[name]
    batch.columns["date"] = dates
    batch.report(dates == NO_DATE, "date", "is blank", "Fill it in, or delete the row.")


def _incurred(batch: Batch) -> None:
    """Keep `incurred` only where it says something, so that spelling out the default changes nothing."""
    if "incurred" in batch.columns:
        c = batch.columns
        c["incurred"] = np.where(
            _INCURRABLE[c["kind"]] & (c["incurred"] != c["date"]), c["incurred"], np.int32(NO_DATE)
        )
        _in_order(batch, "incurred", "date", "incurred", "A claim is incurred on or before the day it is paid.")


def _cashflows(batch: Batch) -> None:
    c = batch.columns
    _date_from_months(batch, "month", c["valuation_date"])
    _in_order(batch, "valuation_date", "date", "date", "An estimate holds future flows; past ones are actuals.")
    if batch.problems.count:
        return
    ahead = c["date"] - c["valuation_date"]
    batch.report(ahead > LONGEST_TERM * 366, "date", f"is over {LONGEST_TERM} years ahead", "Shorten the projection.")
    misdated = (c["kind"] == kinds.GUARANTEE_VALUE) & (ahead > 0) & (c["amount"] != 0)
    batch.report(misdated, "date", "is not the valuation date", "A guarantee_value is a present value on that date.")
    _incurred(batch)
    if batch.options.spread and not batch.problems.count:
        _spread(batch, MONTHS[batch.options.spread])


def _spread(batch: Batch, months: int) -> None:
    """Share each flow equally among the months that end at its date, none on or before the valuation date."""
    c = batch.columns
    start = c["valuation_date"] - is_month_end(c["valuation_date"] - 1)
    incurred = np.where(_dates(batch, "incurred") > c["valuation_date"], _dates(batch, "incurred"), c["date"])
    count = np.clip(months_of(incurred) - months_of(start), 1, months)
    count[(c["kind"] >= kinds.COVERAGE_UNITS) | (c["kind"] == kinds.GUARANTEE_VALUE)] = (
        1  # units are earned evenly already
    )
    source = np.repeat(np.arange(len(count)), count)
    back = np.arange(len(source)) - np.repeat(np.cumsum(count) - count, count)
    select(batch, source)
    c["amount"] = c["amount"] / count[source]
    for name in {"date", "incurred"} & set(c):
        future = c[name] > c["valuation_date"]
        moved = add_months(np.where(future, c[name], 0), -back)
        c[name] = np.where(future, moved, c[name]).astype(np.int32)


def select(batch: Batch, rows: Any) -> None:
    for name, values in batch.columns.items():
        batch.columns[name] = values._replace(codes=values.codes[rows]) if isinstance(values, Text) else values[rows]
    if batch.whole:
        index = np.arange(len(batch.rows))[rows]
        batch.cells = {name: array.take(index) for name, array in batch.cells.items()}
    batch.rows = batch.rows[rows]
    batch.places = None if batch.places is None else batch.places[rows]


def _policies(batch: Batch) -> None:
    c = batch.columns
    c["curve"] = c["curve"]._replace(values=[NO_CURVE if v.lower() == NO_CURVE else v for v in c["curve"].values])
    _with_decimals(batch, "currency")


def _with_decimals(batch: Batch, currency: str) -> None:
    if text := batch.columns.get(currency):
        decimals = [decimals_of(code) if code else np.nan for code in text.values]
        batch.columns["decimals"] = np.array(decimals, float)[text.codes]


_ONLY_FOR = {
    "PAA": ("discount_claims", "opening_unearned_premium"),
    "VFA": ("risk_mitigation", "opening_underlying_items"),
    "GMM": ("accretion_curve",),
}


def _groups(batch: Batch) -> None:
    _policies(batch)
    c, held = batch.columns, _is(batch, "side", "held")
    paa, vfa = _is(batch, "model", "PAA"), _is(batch, "model", "VFA")

    def refuse(rows: np.ndarray, name: str, why: str, remedy: str = "Leave it blank.") -> None:
        batch.report(rows & _given(batch, name), name, why, remedy)

    def amounts(name: str) -> np.ndarray:
        return np.nan_to_num(c.get(name, np.zeros(len(held))))

    openings = [name for name in c if name.startswith("opening_") or name == "locked_in_date"]
    taken_on = np.any([_given(batch, name) for name in openings], axis=0) if openings else np.zeros(len(held), bool)
    ended = (c["coverage_end"] < c["recognition_date"]) & ~taken_on
    refuse(ended, "coverage_end", "is before its recognition_date", "Correct it, or take the group on.")
    _in_order(batch, "coverage_start", "coverage_end", "coverage_start")
    _in_order(batch, "locked_in_date", "recognition_date", "locked_in_date")
    refuse(held & vfa, "model", "cannot measure reinsurance held (B109)", "Use GMM or PAA.")
    for model, names in _ONLY_FOR.items():
        for name in names:
            refuse(~_is(batch, "model", model), name, f"applies only to {model} groups")
    for name in ("acquisition", "paa_interest", "loss_run_off"):
        if (~paa & _given(batch, name)).any():
            warn(
                NoticeCode.POLICY_WITHOUT_EFFECT,
                f"{batch.sheet.label}: {name} applies only to PAA groups, and has no effect on the others.",
            )
    refuse(~held, "retroactive", "applies only to reinsurance held")
    refuse(paa, "retroactive", "needs the general model")
    refuse(paa | held, "release", "applies only to contracts issued that have a CSM")
    refuse(paa & (amounts("opening_csm") != 0), "opening_csm", "is a CSM, which a PAA group does not have")
    for name in ("opening_csm", "opening_loss_component"):
        refuse(~held & (amounts(name) < 0), name, "is negative", "For contracts issued it is nil or positive.")
    both = ~held & (amounts("opening_csm") > 0) & (amounts("opening_loss_component") > 0)
    refuse(both, "opening_loss_component", "stands beside a CSM", "A group has one or the other.")
    refuse(_given(batch, "ra_percent"), "cost_of_capital", "stands beside ra_percent", "Keep one.")
    refuse(~vfa & _is(batch, "oci", "book_yield"), "oci", "applies only to VFA groups (89(b))", "Use yes.")
    refuse(vfa & _is(batch, "oci", "locked_in"), "oci", "is not open to VFA groups", "Use another basis (B132, B134).")
    resets = _is(batch, "oci", "effective_yield", "projected_crediting")
    refuse(paa & resets, "oci", "is not open to PAA groups (B133)", "Use yes.")
    uncredited = _is(batch, "oci", "projected_crediting") & ~_given(batch, "crediting_curve")
    refuse(uncredited, "oci", "needs a crediting_curve", "Name one.")
    refuse(~_given(batch, "oci") & (amounts("opening_oci") != 0), "opening_oci", "needs the oci option", "Set oci.")


def _curves(batch: Batch) -> None:
    batch.report(batch.columns["curve"].where(lambda v: v.lower() == NO_CURVE), "curve", "is reserved", "Rename it.")
    if "rate" in batch.columns and batch.columns["rate"].max() > 0.3:
        warn(
            NoticeCode.IMPLAUSIBLE_RATE,
            f"{batch.sheet.label} has a rate of {batch.columns['rate'].max():.0%}. Rates are fractions, or carry %.",
        )
    if "ufr" in batch.columns or "alpha" in batch.columns:
        half = _given(batch, "ufr") != _given(batch, "alpha")
        batch.report(half, "alpha", "and ufr are needed together", "Give both, or neither.")


def _transition(batch: Batch) -> None:
    needs = {"full_retrospective": "date", "fair_value": "fair_value"}
    needs |= dict.fromkeys(("portfolio_transfer", "business_combination"), "consideration")
    for approach, name in needs.items():
        missing = _is(batch, "approach", approach) & ~_given(batch, name)
        batch.report(missing, name, f"is blank, and {approach} needs it", "Fill it in.")
    unsettled = _given(batch, "earned") == _given(batch, "earned_share")
    batch.report(
        _is(batch, "approach", "modified_retrospective") & unsettled, "earned_share", "or earned is needed", "Give one."
    )


def _contracts(batch: Batch) -> None:
    _in_order(batch, "start_date", "end_date", "end_date")
    c = batch.columns
    early = _given(batch, "cancellation_date") & (_dates(batch, "cancellation_date") < issue_dates(c) - 1)
    batch.report(early, "cancellation_date", "is before the contract was issued", "Correct it.")
    years, codes = np.unique(year_of(issue_dates(c)), return_inverse=True)
    c["cohort"] = Text(codes, [str(year) for year in years.tolist()])


def _accident_months(batch: Batch) -> None:
    """Keep how long each accident period was written to be, for the close to hold against its pattern."""

    def months(text: str) -> float:
        first, last = (min(datetext.readings(text, first_day).values(), default=0) for first_day in (True, False))
        return months_of(int(last)) - months_of(int(first)) + 1 if 0 < last - first < 366 else np.nan

    written = as_text(batch.cells["accident_period"])
    batch.columns["accident_months"] = np.array([months(text) for text in written.values], float)[written.codes]


def _claims(batch: Batch) -> None:
    _accident_months(batch)
    _in_order(batch, "accident_period", "valuation_date", "accident_period")
    unsettled = _given(batch, "ultimate") == _given(batch, "outstanding")
    batch.report(unsettled, "ultimate", "or outstanding is needed, and not both", "Give one.")


def _triangles(batch: Batch) -> None:
    _accident_months(batch)
    began = batch.columns["accident_period"]
    late = _given(batch, "development") & (month_start(months_of(began)) != began)
    batch.report(late, "accident_period", "must be a period's start where development counts from it", "Write 2024.")
    _date_from_months(batch, "development", began)
    _in_order(batch, "accident_period", "date", "date")


def _allocations(batch: Batch) -> None:
    risk = batch.columns["kind"] == kinds.RISK_ADJUSTMENT
    unreleased = risk & (_dates(batch, "released") <= batch.columns["date"])
    batch.report(unreleased, "released", "must be after date, for a risk adjustment", "Say when it is released.")
    _incurred(batch)


def _valuations(batch: Batch) -> None:
    incurred = _is(batch, "liability", "incurred")
    wrong = np.where(
        incurred, _is(batch, "line", "rebased", "locked_in", "undiscounted"), _is(batch, "line", "new_claims")
    )
    batch.report(wrong, "line", "is not a line of this liability", "See the liability column.")
    stray = _given(batch, "issued") & (incurred | ~_is(batch, "line", "new_business", "rebased", "undiscounted"))
    batch.report(stray, "issued", "applies only to new business", "Leave it blank.")
    units = (batch.columns["kind"] == kinds.COVERAGE_UNITS) & ~_is(batch, "line", "expected", "closing")
    batch.report(units, "line", "cannot hold coverage units", "Use expected (provided) and closing (remaining).")


def _reinsurance(batch: Batch) -> None:
    for name in ("commission", "costs"):
        batch.report(_given(batch, name) & ~_given(batch, "derive"), name, "needs derive", "Set derive to yes.")


CHECKS: dict[str, Callable[[Batch], None]] = {
    "groups": _groups,
    "portfolios": _policies,
    "cashflows": _cashflows,
    "actuals": _incurred,
    "curves": _curves,
    "curve_rules": _curves,
    "reinsurance": _reinsurance,
    "transition": _transition,
    "valuations": _valuations,
    "contracts": _contracts,
    "claims": _claims,
    "triangles": _triangles,
    "allocations": _allocations,
    "settings": lambda batch: _with_decimals(batch, "reporting_currency"),
}
