"""Notices and progress: what a command says beside its result.

A notice is a sentence for the user with a code for the program. Whatever chooses among notices goes by the code and
never by the words. Notices go to the logger `ifrs17`, where each record has the attribute `code`, and into the list of
whichever command is collecting them.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum, auto
from typing import NamedTuple


class NoticeCode(StrEnum):
    # Reading and loading inputs
    PASSED_OVER = auto()
    COLUMNS_IGNORED = auto()
    ENCODING_ASSUMED = auto()
    READ_AS = auto()  # a unit was converted, or a meaning inferred
    DOUBTFUL_READING = auto()
    DOUBTFUL_SIGNS = auto()
    HIDDEN_SHEET = auto()
    IDENTICAL_ROWS = auto()
    IMPLAUSIBLE_DATE = auto()
    POSSIBLE_COPY = auto()
    POLICY_WITHOUT_EFFECT = auto()
    IMPLAUSIBLE_RATE = auto()
    COSTS_EXPENSED_BEYOND_A_YEAR = auto()
    UNUSUAL_RECOGNITION_DATE = auto()
    ACTUALS_REPEATED = auto()
    ACTUALS_ABSENT = auto()
    INPUT_WITHOUT_EFFECT = auto()
    GROUP_REMADE = auto()
    WEIGHTS_MISSING = auto()
    COHORT_BEYOND_A_YEAR = auto()
    STEP_ORDER_KEPT = auto()
    CHART_ROW_IDLE = auto()
    # What a command did
    LOADED = auto()
    ROWS_ACCOUNTED_FOR = auto()
    ACTUALS_LATE = auto()
    CLOSED = auto()
    ALREADY_CLOSED = auto()
    NOTHING_RECOGNISED = auto()
    RESTATED = auto()
    RECALCULATED = auto()
    REOPENED = auto()
    LOCKED = auto()
    UNLOCKED = auto()
    LABELLED = auto()
    NOTHING_STORED = auto()
    NOTHING_TO_EXPORT = auto()
    FILE_WRITTEN = auto()
    SERVING = auto()
    # What a batch holds, and what became of it
    BALANCES_TRANSFERRED = auto()
    EARLIER_RESULTS_TRANSFERRED = auto()
    BATCH_TOTALS = auto()
    CORRECTIONS_DATED = auto()
    SPLIT_NARROWED = auto()
    CURRENCIES_NOT_CONVERTED = auto()
    BATCH_RESUMED = auto()
    DELIVERY_IN_DOUBT = auto()
    DIFFERENCE_EXPLAINED = auto()
    # What a report's figures are
    ACCRUED = auto()
    SHOWN_AS_BOOKED = auto()
    ONLY_BOOKED_ENTRIES = auto()
    POSITION_WITHIN_COMMAND = auto()
    PROJECTIONS_OUT_OF_DATE = auto()
    LEFT_OUT = auto()
    NOTE_TIES = auto()
    EARLIER_RULES = auto()
    BOOK_HAS_TWO_NAMES = auto()


class WarningCode(StrEnum):
    """What measuring a group can warn of. A close stores the values, so they never change."""

    TURNS_ONEROUS = "onerous"
    TRANCHE_MAY_BELONG_ELSEWHERE = "tranche"
    PREMIUM_SHORTFALL = "shortfall"
    PREMIUM_OVERPAID = "overpaid"
    LATE_TREATY = "late_treaty"
    TAKEN_ON_WITHOUT_CSM = "take_on"
    NO_ACTUALS = "no_actuals"
    NO_UNDERLYING_RETURN = "no_return"
    NO_INVESTMENT_INCOME = "no_income"
    NO_OVER_RETURN = "over_return"
    NO_LOCKED_IN_VALUE = "locked_in"
    NO_COVERAGE_UNITS = "units"
    ESTIMATE_CARRIED_OVER = "carried"
    STALE_CURVE = "stale_curve"
    NOT_ACCRUED = "not_accrued"
    OCI_LEFT = "oci_left"
    PAID_BEYOND_ULTIMATE = "claims"
    RULES_TAKEN_UP = "rules"
    RULES_NOT_TAKEN_UP = "rules_not_taken_up"
    NOT_TESTED = "not_tested"
    LOSS_RECOVERY_AT_TRANSITION = "transition_recovery"
    FAIR_VALUE_WITHOUT_CLAIMS = "fair_value"
    INPUT_SUPERSEDED = "superseded"
    INPUT_NOT_USED = "not_used"
    OLD_BALANCE = "old_balance"
    PREMIUM_NOT_ESTIMATED = "no_premium_estimate"
    UNITS_END_EARLY = "units_end"
    LONG_CLAIMS_UNDISCOUNTED = "undiscounted"
    ALLOCATION_DOUBTFUL = "allocation"
    HEDGE_WITHOUT_FINANCIAL_STEP = "hedge"
    OCI_BASIS_OUT_OF_REACH = "oci_basis"
    TOP_SIDE = "top_side"
    ATTACHED_WHOLE = "attached_whole"
    SETTLED_BEYOND_DUE = "settled_beyond"
    RESERVE_DIVIDED = "reserve_divided"
    RECOVERED_BEFORE_REVIEW = "recovered_before_review"
    CANCELLATION_UNCLEAR = "cancellation"
    WRITTEN_OFF_AND_CANCELLED = "written_off"
    OPENING_DIFFERS = "opening"
    ACCIDENT_YEAR_ABSENT = "accident_year"
    PAID_BEYOND_OUTSTANDING = "beyond_outstanding"
    PAYMENT_FITS_NO_PERIOD = "no_accident_period"
    CLAIMS_NOT_ACCRUED = "no_claims_accrual"


class GroupWarning(NamedTuple):
    """The text reads on from the group's name, as in "turns onerous, with a loss of 5.00 EUR"."""

    code: WarningCode
    text: str
    amount: float = 0.0  # what is at stake, in major units. The text gives it too; this puts the largest first


class Notice(NamedTuple):
    code: NoticeCode | WarningCode
    text: str


ProgressListener = Callable[[str, int, int], None]  # the task, how much is done, and out of how much

log = logging.getLogger("ifrs17")
on_progress: ContextVar[ProgressListener | None] = ContextVar("progress", default=None)
_collected: ContextVar[list[Notice] | None] = ContextVar("notices", default=None)


def notify(code: NoticeCode | WarningCode, text: str, level: int = logging.INFO) -> None:
    notice = Notice(code, text)
    collected = _collected.get()
    if collected is not None:
        if notice in collected:
            return
        collected.append(notice)
    log.log(level, "%s", text, extra={"code": code})


def warn(code: NoticeCode | WarningCode, text: str) -> None:
    notify(code, text, logging.WARNING)


def progress(task: str, done: int, total: int) -> None:
    if listener := on_progress.get():
        listener(task, done, total)


@contextmanager
def collecting() -> Iterator[list[Notice]]:
    """Gather the notices of one command, each once. A nested command shares its caller's list."""
    outer = _collected.get()
    notices = [] if outer is None else outer
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)
