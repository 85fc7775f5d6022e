"""A book's figures, laid beside a table as the IASB prints it.

A table's corner names the paragraph of the Illustrative Examples that it comes from. Its rows and columns are named as
the ledger's reports name them, and a row may add several lines, as in `losses + incurred`. Amounts are written as in
the source: a debit in brackets, and nil as a dash. An empty cell is one that the source does not print.

The source prints whole units, so a figure must round to the printed one. It also computes with figures that it has
already rounded, and adjusts some so that its tables add up (IE3(d)). Those are marked `*`, and must round to the
printed unit or the next.
"""

import datetime as dt
import re

from projections.income import INCOME_LINES
from support.helpers import YEARS, rows

HALF_A_UNIT = 0.5
YEAR_ENDS = {f"Year {number}": end for number, end in enumerate(YEARS, start=1)}
START = "2023-01-01"


def check(figures, printed):
    """`figures` has each column's amounts by line. A line or a column that it does not know is an error."""
    (paragraph, *columns), *lines = ([cell.strip() for cell in row.split("|")] for row in printed.strip().splitlines())
    differences = []
    for line, *cells in lines:
        for column, cell in zip(columns, cells, strict=True):
            if cell:
                ours = _sum_of(line, figures[column])
                if abs(ours - _amount(cell)) > HALF_A_UNIT + cell.endswith("*"):
                    differences.append(f"{paragraph}, {line}, {column}: {ours:,.2f} is printed as {cell}")
    assert not differences, "\n".join(differences)


def _sum_of(line, amounts):
    return sum(
        -amounts[name] if sign == "-" else amounts[name] for sign, name in re.findall(r"([+-]?) ?([\w:]+)", line)
    )


def _amount(cell):
    digits = cell.strip("(*)").replace(",", "")
    if digits == "-":
        return 0
    return -int(digits) if cell.startswith("(") else int(digits)


def note(book, name, period, **filters):
    """A disclosure note, by column and line. The period is a year, or its first and last day."""
    start, end = period if isinstance(period, tuple) else (period, period)
    frame = book.disclose(name, start, end, **filters).drop(columns=["side", "currency"])
    columns = frame.set_index("line").astype(float)
    assert columns.index.is_unique, "Choose one side"
    if name == "lrc-lic":
        columns["lic"] = columns["pv_incurred"] + columns["ra_incurred"]
    return columns.to_dict()


def new_business(book, **filters):
    """The measurement on initial recognition. A net outflow that no CSM offsets is the line `loss`."""
    lines = note(book, "new-business", 2023, **filters)["total"]
    present_value = lines["inflows"] + lines["outflows"] + lines["acquisition"]
    return lines | {"present_value": present_value, "fulfilment_cash_flows": present_value + lines["risk_adjustment"]}


def income(book, start, end, **filters):
    """The income statement leaves out a line that is nil."""
    found = {row["line"]: float(row["amount"]) for row in rows(book.income(start, end, **filters))}
    return dict.fromkeys(INCOME_LINES, 0.0) | found


def statements(book, start, end, **filters):
    """The income of a period, and the balances at its end. As in the source, a credit is positive."""
    (balances,) = rows(book.balances(end, **filters).drop(columns=["date", "currency"]).astype(float))
    balances["fulfilment_cash_flows"] = balances["pv_remaining"] + balances["ra_remaining"]
    accounts = {row["account"]: float(row["credit"] - row["debit"]) for row in rows(book.trial_balance(end, **filters))}
    to_date = income(book, START, end, **filters)
    others = {
        "cash": accounts.get("cash", 0.0),
        "goodwill": accounts.get("goodwill", 0.0),
        "equity": accounts.get("equity", 0.0) + to_date["comprehensive_income"],
        "accumulated_oci": to_date["oci"],
    }
    return income(book, start, end, **filters) | balances | others


def by_period(book, ends=YEAR_ENDS, **filters):
    """The statements of each period, each beginning where the one before ended, and the income of them all."""
    columns, start = {}, START
    for name, end in ends.items():
        columns[name] = statements(book, start, end, **filters)
        start = dt.date.fromisoformat(end) + dt.timedelta(days=1)
    return columns | {"Total": income(book, START, max(ends.values()), **filters)}


def note_by_year(book, name, *columns):
    """Some columns of a note, added up, for each of the three years and for them all."""
    periods = {year: int(end[:4]) for year, end in YEAR_ENDS.items()} | {"Total": (START, YEARS[-1])}
    found = {}
    for heading, period in periods.items():
        whole = note(book, name, period)
        found[heading] = {line: sum(whole[column][line] for column in columns) for line in whole[columns[0]]}
    return found
