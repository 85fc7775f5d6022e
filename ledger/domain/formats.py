"""The numbers of the formats in which books are stored. `ledger.storage.schema` says when a book's number rises."""

FIRST_FORMAT = 1
SECOND_FORMAT = 2
