"""Time, curves, cash flows and coverage units."""

import calendar
import math
from collections import namedtuple
from datetime import timedelta

SERVICES = ("claim", "expense", "risk_adjustment")
OUTFLOWS = (*SERVICES, "investment_component")
FLOWS = (*OUTFLOWS, "premium", "acquisition")

Flow = namedtuple("Flow", "kind date incurred amount")
Units = namedtuple("Units", "start end amount")
Estimate = namedtuple("Estimate", "date cause rows")
Step = namedtuple("Step", "cause before after guarantee_change")


def years(day):
    days = calendar.monthrange(day.year, day.month)[1]
    return day.year + (day.month - 1 + (day.day - 1) / (days - 1)) / 12


def month_end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def units_by_time(first, last):
    """Even cover as one row a month, which matters only when units are discounted."""
    units = []
    while first <= last:
        end = min(month_end(first), last)
        units.append(Units(years(first), end, years(end) - years(first)))
        first = end + timedelta(1)
    return units


def current_curve(curves, name, day):
    """The latest curve dated by `day`, as a function from a time to the logarithm of its discount factor."""
    if name == "none":
        return lambda time: 0.0
    dated = max(row["date"] for row in curves if row["curve"] == name and row["date"] <= day)
    rows = [row for row in curves if row["curve"] == name and row["date"] == dated]
    points = [(0.0, 0.0), *sorted((row["term"], -row["term"] * math.log(1 + row["rate"])) for row in rows)]
    origin = years(dated)

    def curve(time):
        term, i = time - origin, 1
        while i < len(points) - 1 and points[i][0] < term:
            i += 1
        (x0, y0), (x1, y1) = points[i - 1], points[i]
        return y0 + (y1 - y0) * (term - x0) / (x1 - x0)

    return curve


def growth(curve, start, end):
    return math.exp(curve(years(start)) - curve(years(end)))


def share(part, whole):
    return min(1.0, part / whole) if whole > 1e-9 else 0.0


def remaining(flows, day):
    return [flow for flow in flows if flow.incurred > day]


def incurred(flows, day):
    return [flow for flow in flows if flow.incurred <= day < flow.date]


def total(flows, kind):
    return sum(flow.amount for flow in flows if flow.kind == kind)


def unearned(units, day):
    """What a row of coverage units has still to provide after a day."""
    if units.end <= day:
        return 0.0
    if years(day) <= units.start:
        return units.amount
    return units.amount * (years(units.end) - years(day)) / (years(units.end) - units.start)
