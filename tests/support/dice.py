"""Seeded choices of days and amounts.

Everything is drawn from `random.Random.random`, the one sequence that Python promises not to change, because the
compatibility records depend on each seed giving the same book for ever.
"""

import calendar
import random
from datetime import timedelta

DAY = timedelta(days=1)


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

    def amount(self, size):
        return round(size * self.between(0.5, 1.5), 2)

    def day(self, first, last):
        """Any day in the range. Half of them are the first or the last of a month, where faults gather."""
        day = first + self.whole(0, max(0, (last - first).days)) * DAY
        if self.chance(0.5):
            day = self.one_of([day.replace(day=1), month_end(day), month_end(day)])
        return max(first, min(day, last))
