"""What a triangle's shape says: what its development counts, and which of its cells lie in the future.

Development may be in months, quarters or years, or in lags, which are accident periods counted from 0 or from 1. A unit
that the sheet states decides first, and then `--development`. Otherwise the last diagonal does: the latest cells of all
accident periods have one date, and only one unit puts them there. Where it does not, the user is asked.
"""

import math

import numpy as np

from ledger.domain.accident_periods import ACCIDENT_PERIOD_MONTHS
from ledger.domain.dates import MONTHS, iso, month_start, months_of
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import Mask, combination_codes, only_first
from ledger.inputs.files.wide_headers import FIRST_YEAR
from ledger.inputs.options import Development
from ledger.inputs.schema import ACCIDENT_MONTHS
from ledger.valuation.reserves import CUMULATIVE

_NAME = "development"
_STEP_NAMES = {1: "months", 3: "quarters", 6: "half-years", 12: "years"}
_STEPS_STATED = {Development.MONTHS: 1, Development.QUARTERS: MONTHS["quarter"], Development.YEARS: MONTHS["year"]}
_SAY_WHICH = "Say --development months, quarters, years, lags or lags-from-0."


def development_in_months(batch: Batch) -> None:
    """Turn the column into months from the start of the accident period to the end of each cell's step."""
    counted = batch.given(_NAME) & ~batch.given("date")
    if not counted.any():
        return
    first_days = batch.array("accident_period")
    message = "must be a period's start where development counts from it"
    batch.report(
        counted & (month_start(months_of(first_days)) != first_days), "accident_period", message, "Write 2024."
    )
    values = batch.array(_NAME)
    batch.report(counted & (values >= FIRST_YEAR), _NAME, "is a calendar year among counts", "Use one form.")
    if batch.problems.count:
        return
    stated_steps = batch.months_stated.get(_NAME, np.full(len(batch), np.nan))
    is_bare = counted & np.isnan(stated_steps)
    bare_step = _step_of_bare_counts(batch, is_bare) if is_bare.any() else 1
    if bare_step is None:
        _ask(batch, is_bare, "may count months or accident periods, and the shape does not show which")
        return
    steps = np.where(is_bare, bare_step, stated_steps)
    months = np.where(is_bare, values * bare_step, values)
    is_from_nil = _counts_from_nil(batch, counted & (values == 0), steps)
    batch.columns[_NAME] = months + _first_steps(months, steps, counted) if is_from_nil else months
    unit = _STEP_NAMES.get(int(steps[counted][0]), "steps")
    if is_from_nil or bare_step != 1:
        batch.say(f"read development in {unit}, of which the first is {0 if is_from_nil else 1}")
    lacks_its_start = ((months > MONTHS["year"]) & (steps > 1))[counted].all()
    if lacks_its_start and not is_from_nil and not batch.options.development:
        batch.doubt(f"counted its {unit} of development from 1. If the first is 0, say --development lags-from-0")


def _ask(batch: Batch, rows: Mask, message: str) -> None:
    batch.report(only_first(rows), _NAME, message, _SAY_WHICH)


def _counts_from_nil(batch: Batch, is_nil: Mask, steps: np.ndarray) -> bool:
    """Step 0 is the first, if anything is paid in it. Otherwise it may be only the start, as month 0 is."""
    stated = batch.options.development
    if stated == Development.LAGS_FROM_0 or batch.amounts("amount")[is_nil].any():
        return True
    if not is_nil.any() or stated == Development.LAGS:
        return bool(is_nil.any())
    are_lags = steps[is_nil] == np.nan_to_num(batch.array(ACCIDENT_MONTHS)[is_nil], nan=MONTHS["year"])
    if are_lags.any() and not stated:
        _ask(batch, is_nil, "has no payments, and so may be the first step or only the start")
    batch.mark(is_nil, Reason.BEFORE_THE_ACCIDENT)
    return False


def _first_steps(values: np.ndarray, steps: np.ndarray, counted: Mask) -> np.ndarray:
    """How long step 0 is: in 0, 12, 24 months it is a year."""
    common_divisor = math.gcd(*np.unique(np.rint(values[counted])).astype(int).tolist())
    if common_divisor in ACCIDENT_PERIOD_MONTHS:
        return np.maximum(steps, common_divisor)
    return steps


def _step_of_bare_counts(batch: Batch, rows: Mask) -> int | None:
    """In months; None where it is in doubt."""
    length = _length_of_accident_periods(batch, rows)
    if stated := batch.options.development:
        return _STEPS_STATED.get(Development(stated), length)
    is_filled = rows & (batch.amounts("amount") != 0)
    counts = batch.array(_NAME)
    if length == 1 or (counts[rows] % 1).any():
        return 1
    distinct = np.unique(counts[rows]).astype(int).tolist()
    layout = batch.layout
    places = [layout.places[_NAME]] if _NAME in layout.places else layout.across_values
    are_lags = any("lag" in layout.header[place].lower() for place in places)
    if step := _step_from_the_diagonal(
        months_of(batch.array("accident_period")[is_filled]), counts[is_filled], distinct
    ):
        return step
    if are_lags:
        return length if distinct[0] <= 1 else None
    if distinct[-1] and math.gcd(*distinct) % MONTHS["quarter"] == 0:
        return 1
    periods = months_of(batch.array("accident_period")[rows])
    most_lags = (periods.max() - periods.min()) // (length or MONTHS["year"]) + 2
    return 1 if distinct[-1] >= MONTHS["year"] and distinct[-1] > most_lags else None


def _length_of_accident_periods(batch: Batch, rows: Mask) -> int | None:
    """As they were written, or else as they are spaced."""
    written = np.unique(batch.array(ACCIDENT_MONTHS)[rows])
    if len(written) == 1 and not np.isnan(written[0]):
        return int(written[0])
    spacing = math.gcd(*np.diff(np.unique(months_of(batch.array("accident_period")[rows]))).tolist())
    return spacing if spacing in ACCIDENT_PERIOD_MONTHS else None


def _step_from_the_diagonal(first_months: np.ndarray, counts: np.ndarray, distinct: list[int]) -> int | None:
    """An old accident period may end short of the diagonal: it is settled, or the triangle has no more columns."""
    periods, period_of = np.unique(first_months, return_inverse=True)
    latest = np.zeros(len(periods))
    np.maximum.at(latest, period_of, counts)
    if len(periods) < 2:
        return None
    are_lags = distinct[0] <= 1 and len(distinct) == distinct[-1] - distinct[0] + 1
    for step in ACCIDENT_PERIOD_MONTHS if are_lags else (1,):
        ends = periods + latest * step
        on_the_diagonal = np.count_nonzero(ends == ends.max())
        # Two periods may line up by chance, unless the later has only its first cell.
        fewest = 2 if step == 1 or latest[-1] == distinct[0] else 3
        if on_the_diagonal >= fewest and ends[-1] == ends.max():
            return step
    return None


def pass_over_empty_cells(batch: Batch) -> None:
    """A spreadsheet fills a triangle's future half with blanks, dashes or zeros. None of them is a payment."""
    dates = batch.array("date")
    is_paid = batch.amounts("amount") != 0
    is_beyond = dates > dates[is_paid].max() if is_paid.any() else np.zeros(len(batch), bool)
    is_blank = ~batch.given("amount")
    is_dash = batch.is_dash("amount")
    is_before = ~is_paid & (dates < batch.array("accident_period"))  # the empty half, if it is by calendar year
    batch.mark(is_before, Reason.BEFORE_THE_ACCIDENT)
    batch.report(is_blank & ~is_beyond, "amount", "is blank", "Write 0 if it is nil.")
    # A zero with a date of its own was written by somebody, whereas one in a grid only fills it.
    is_in_a_grid = bool(batch.layout.across) or "development" in batch.layout.present
    batch.mark(is_beyond & (is_blank | is_dash | is_in_a_grid), Reason.BEYOND_THE_DIAGONAL)
    has_no_diagonal = len(np.unique(batch.array("accident_period"))) == 1
    if is_in_a_grid and has_no_diagonal and (zeros := batch.row_numbers[is_beyond & ~is_blank & ~is_dash]).size:
        batch.doubt(f"took the zeros at the end of row {zeros[0]} for the future. If one is an amount, give it a date")
    as_at = batch.layout.as_at
    if as_at and (dates[is_paid] > as_at).any():
        batch.doubt(
            f"is as at {iso(as_at)} by its title, but its last diagonal was dated {iso(dates[is_paid].max())}, which "
            "no earlier close will see. Give those cells their own date"
        )
    takes_all_back = batch.is_one_of("basis", CUMULATIVE) & ~is_paid & _follows_a_payment(batch, is_paid)
    batch.mark(takes_all_back & is_dash, Reason.NO_VALUE)
    if (kept := np.flatnonzero(takes_all_back & batch.kept & ~is_blank)).size:
        row = batch.row_numbers[kept[0]]
        batch.doubt(
            f"in row {row}, a cumulative amount falls to 0 on {iso(dates.item(kept[0]))}, which takes back all that "
            "was paid. Leave out a cell that has no value"
        )
    batch.pass_over_marked()


def _follows_a_payment(batch: Batch, is_paid: Mask) -> Mask:
    group_of = batch.text("group").distinct_codes()
    series = combination_codes([group_of, batch.array("accident_period")])
    dates = batch.array("date")
    first_paid = np.full(series.max() + 1, dates.max())
    np.minimum.at(first_paid, series[is_paid], dates[is_paid])
    return np.asarray(dates > first_paid[series])
