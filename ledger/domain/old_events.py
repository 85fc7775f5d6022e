"""TRANSITIONAL: import from ledger.domain.events.base, .book, .inputs, .accounting and .periods instead."""

from ledger.domain.events.accounting import AccountingEvent as Measured  # noqa: F401
from ledger.domain.events.accounting import Reversed  # noqa: F401
from ledger.domain.events.base import *  # noqa: F403
from ledger.domain.events.book import *  # noqa: F403
from ledger.domain.events.inputs import *  # noqa: F403
from ledger.domain.events.periods import *  # noqa: F403
