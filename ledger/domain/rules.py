"""The version of the accounting rules. Each close records the one that made it, and only today's are in the code.

Raise it whenever the same inputs would give another booked figure, and say in docs/rules.md which figures change. A
release would take a close under later rules for one under its own, so each version needs a new format of the book.
"""

RULES_VERSION = 2
FIRST_RULES = 1  # of a close that records no version

FORMAT_BY_RULES = {1: 1, 2: 2}
