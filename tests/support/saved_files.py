"""One small table of cash flows, and that table as people save it."""

import csv
import datetime as dt
import io

D = dt.date
NAMES = ("007", "NA", "1E5", "Prévoyance")
HEADER = ["group", "valuation_date", "kind", "date", "amount"]
FLOWS = [
    [name, D(2023, 1, 1), kind, date, amount]
    for name in NAMES
    for kind, date, amount in [
        ("premium", D(2023, 1, 1), 1234567.5),
        ("claim", D(2023, 12, 31), 400000.25),
        ("claim", D(2024, 3, 31), -1234.0),
        ("claim", D(2024, 12, 31), 300000.0),
        ("expense", D(2024, 12, 31), 0.0),
        ("risk_adjustment", D(2024, 12, 31), 9000.0),
    ]
]


def text(header=HEADER, delimiter=",", date=D.isoformat, number=str, word=str, flows=FLOWS, before="", after=""):
    out = io.StringIO()
    body = [[name, date(valued), word(kind), date(paid), number(amount)] for name, valued, kind, paid, amount in flows]
    csv.writer(out, delimiter=delimiter).writerows([header, *body])
    return before + out.getvalue() + after
