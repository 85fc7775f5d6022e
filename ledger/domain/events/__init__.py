"""The events: everything that can happen in a book. docs/events.md lists them with their fields.

Events carry results and workings, so replaying them never calculates, and a later release cannot change a past figure.
Importing this package registers every event by its topic.
"""

from ledger.domain.events import accounting, book, inputs, periods, rules

__all__ = ["accounting", "book", "inputs", "periods", "rules"]
