"""Every table that a user can give: those that a book stores, and those that one command reads."""

from ifrs17.actuarial import prudential, savings_run
from ledger.inputs.tables import TABLES
from reports.journal.exports import TRIAL_BALANCE

NOT_STORED = (
    *(TRIAL_BALANCE, savings_run.MODEL_POINTS, savings_run.SCENARIOS),
    *(prudential.SCHEDULE, prudential.GUARANTEES, prudential.RATES),
)
EVERY_TABLE = (*TABLES.values(), *NOT_STORED)
