"""`Book`, the Python API: one method for each command."""

from ifrs17.book.auditing import Auditing
from ifrs17.book.keeping import Keeping
from ifrs17.book.looking_ahead import LookingAhead
from ifrs17.book.publishing import Publishing
from ifrs17.book.reporting import Reporting


class Book(Keeping, Reporting, Publishing, Auditing, LookingAhead):
    """One reporting entity's ledger: a SQLite file, or a PostgreSQL URL. The first `load` creates it.

    Methods take paths or DataFrames, and return DataFrames whose amounts are `Decimal` and whose dates are
    `datetime.date`. Notices go to the logger `ifrs17` and into the result's `attrs["notices"]`. A refusal raises
    `ifrs17.Refused` and stores nothing.
    """
