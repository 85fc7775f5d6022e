"""A past for a rich random book: closes, corrections, withdrawals, reopenings, locks, labels and exports."""

import csv
from pathlib import Path

from support.dice import DAY, Dice

# For each table, a column that can be corrected without making the book inconsistent.
CORRECTABLE = {
    **dict.fromkeys(("actuals", "cashflows", "triangles", "allocations"), "amount"),
    **{"curves": "rate", "fx": "rate", "curve_rules": "illiquidity_premium", "reinsurance": "share"},
    **{"contracts": "premium", "assumptions": "loss_ratio", "claims": "outstanding", "drivers": "value"},
    **{"derecognitions": "price", "groups": "ra_interest", "portfolios": "paa_interest", "patterns": "share"},
    **{"valuations": "amount", "settings": "fx_flows", "accounts": "gl_name", "transition": None},
}
OTHER_CHOICE = {"yes": "no", "no": "yes", "average": "transaction", "transaction": "average"}
WITHDRAWABLE = ("actuals", "cashflows", "derecognitions", "reinsurance", "assumptions", "allocations", "curves")
CORRECTIONS = 4


def write_table(path, rows):
    """As CSV, whose bytes, unlike a DataFrame's, are the same under every version of the libraries."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    columns = list(dict.fromkeys(name for row in rows for name, value in row.items() if value is not None))
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path.as_posix()


class RandomHistory:
    """Plays commands through `call(method, *arguments, **options)`, and writes their files in the current folder.

    `call` returns None for a refusal, and some commands are meant to be refused. The label `first-report` names the
    book as it stood at the end of 2024, and `corrected` the same closes after their corrections.
    """

    def __init__(self, inputs, call):
        self.inputs, self.call, self.dice = inputs, call, Dice(inputs.seed + 1000)
        self.translate = len(inputs.currencies) > 1 and inputs.seed % 4 == 1
        self.files_written = 0
        closes = inputs.closes[:-1] if inputs.seed % 4 else inputs.closes  # most books leave something to forecast
        self.reported = [close for close in closes if close.year < 2025]
        self.later = closes[len(self.reported) :]

    def play(self):
        call = self.call
        self._keep_until_first_report()
        call("export", "batch-1.csv", translate=self.translate)
        self._correct_under_lock()
        for table in self._tables_to_correct():
            self._correct(table)
        self._withdraw(self.reported[-1])
        call("label", "corrected")
        call("reopen", reason="Late figures", dry_run=True)
        call("reopen", reason="Late figures")
        call("load", self._late_invoice("late"))
        call("close", self.reported[-1], dry_run=True)
        self._close([self.reported[-1], *self.later])
        redated = self.dice.one_of([None, self.reported[-1] + DAY])
        call("export", "batch-2.json", format="json", summarise=True, date=redated, translate=self.translate)
        call("lock", self.reported[0], reason="Audited")

    def play_briefly(self):
        """With one correction only, at a third of the cost."""
        self._keep_until_first_report()
        self._correct(self._tables_to_correct()[0])
        self.call("label", "corrected")
        self._close(self.later)

    def _keep_until_first_report(self):
        for table, rows in self.inputs.rows.items():
            if rows:
                write_table(f"inputs/{table}.csv", rows)
        self.call("load", "inputs", signs="natural")
        self._close(self.reported)
        self.call("label", "first-report")

    def _close(self, days):
        """A random estimate is now and then refused at a late close. The closes before that one are still made."""
        while days and self.call("close", *days) is None:
            days = days[:-1]

    def _correct(self, table):
        self.call("restate", self._corrected(table), reason=f"Corrected {table}", signs="natural")

    def _correct_under_lock(self):
        invoice = self._late_invoice("missed")
        self.call("load", invoice)
        self.call("lock", reason="Signed off")
        self.call("restate", invoice, reason="An invoice was missed")
        self.call("reopen")
        self.call("unlock", self.reported[0], reason="Errors were found")
        self.call("restate", invoice, reason="An invoice was missed", dry_run=True)

    def _write(self, table, rows):
        self.files_written += 1
        return write_table(f"change-{self.files_written}/{table}.csv", rows)

    def _late_invoice(self, reference):
        row = {"group": "G0", "date": self.reported[-1], "kind": "expense", "amount": self.dice.amount(40)}
        return self._write("actuals", [row | {"reference": reference}])

    def _tables_to_correct(self):
        """Two of those that few books have, and two of any."""
        present = [table for table in CORRECTABLE if self.inputs.rows.get(table)]
        common = ("actuals", "cashflows", "curves", "curve_rules", "groups", "patterns", "settings", "accounts")
        rare = self.dice.some_of([table for table in present if table not in common], CORRECTIONS // 2)
        return rare + self.dice.some_of([table for table in present if table not in rare], CORRECTIONS // 2)

    def _corrected(self, table):
        rows, column = self.inputs.rows[table], CORRECTABLE[table]
        if table == "transition":
            column = list(rows[0])[2]
        if table == "patterns":
            name = self.dice.one_of(["winter", "yearly"])
            first, second = [row for row in rows if row["pattern"] == name][:2]
            first["share"], second["share"] = second["share"], first["share"]
            return self._write(table, rows)
        candidates = [row for row in rows if row.get(column)]
        if table == "valuations":
            candidates = [row for row in rows if row["kind"] == "coverage_units"]
        for row in self.dice.some_of(candidates, 1 + len(candidates) // 40):
            row[column] = self._another(row[column])
        return self._write(table, rows)

    def _another(self, value):
        if isinstance(value, str):
            return OTHER_CHOICE.get(value, f"{value} (renamed)")
        if hasattr(value, "year"):
            return value - 31 * DAY
        return round(value * self.dice.between(0.6, 0.95), 4 if abs(value) < 5 else 2)

    def _withdraw(self, last_close):
        table = self.dice.one_of([table for table in WITHDRAWABLE if self.inputs.rows.get(table)])
        rows = self.inputs.rows[table]
        if table == "cashflows":
            rows = [row for row in rows if row["step"] and row["valuation_date"] <= last_close] or rows
        chosen = self.dice.one_of(rows)
        key = {"cashflows": ("group", "valuation_date", "step"), "curves": ("curve", "date")}.get(table, chosen)
        withdrawn = [row for row in rows if all(row.get(name) == chosen[name] for name in key)]
        self.call("restate", self._write(table, withdrawn), reason="Loaded in error", withdraw=True, signs="natural")
