"""Seeded choices of days and amounts.

Everything is drawn from `random.Random.random`, the one sequence that Python promises not to change, so that a
seed gives the same book on every machine.
"""

import calendar
import random
from datetime import date, timedelta

DAY = timedelta(days=1)
# A random book begins at START, gives no cover after LAST_COVER, and moves no cash after END.
START, LAST_COVER, END = date(2023, 1, 1), date(2026, 12, 31), date(2027, 12, 31)
FIRST_YEAR_END = date(2023, 12, 31)


def month_end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


class Dice:
    def __init__(self, seed):
        self._fraction = random.Random(seed).random

    def chance(self, probability):
        return self._fraction() < probability

    def between(self, low, high):
        return low + (high - low) * self._fraction()

    def whole(self, low, high):
        """From `low` to `high`, both included."""
        return low + int(self._fraction() * (high - low + 1))

    def one_of(self, choices):
        return choices[self.whole(0, len(choices) - 1)]

    def some_of(self, choices, count):
        return sorted(choices, key=lambda _: self._fraction())[:count]

    def optional(self, columns, probability=0.5):
        """Some of the columns of a row, each by its own chance."""
        return {name: value for name, value in columns.items() if self.chance(probability)}

    def amount(self, size):
        return round(size * self.between(0.5, 1.5), 2)

    def day(self, first, last):
        """Any day in the range. Half of them are the first or the last of a month, where faults gather."""
        day = first + self.whole(0, max(0, (last - first).days)) * DAY
        if self.chance(0.5):
            day = self.one_of([day.replace(day=1), month_end(day), month_end(day)])
        return max(first, min(day, last))
