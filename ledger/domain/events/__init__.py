"""The events: everything that can happen in a book. docs/events.md lists them with their fields.

Events carry results and workings, so replaying them never calculates, and a later release cannot change a past figure.
Importing this package registers every event by its topic.
"""

from ledger.domain.events import accounting, book, inputs, periods

__all__ = ["accounting", "book", "inputs", "periods"]

from ledger.domain.events.base import BY_TOPIC  # noqa: E402, F401  TRANSITIONAL
from ledger.domain.events.inputs import Source  # noqa: E402, F401  TRANSITIONAL
