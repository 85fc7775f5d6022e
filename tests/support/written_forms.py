"""A table of plain rows, written again as somebody's system or spreadsheet would have it.

Each form is made from the manual's rules, and with decimal arithmetic of its own, so it shares nothing with the reader.
"""

import csv
from decimal import Decimal

import openpyxl
import pandas as pd

from ledger.inputs.tables import TABLES

PAID_BY_THE_ISSUER = ("claim", "expense", "acquisition", "investment_component", "ceding_commission", "other_expense")
PAID_BY_THE_ISSUER += ("write_off",)
PAID_BY_THE_CEDANT = ("premium", "reinstatement_premium", "other_expense")
OUTFLOW_COLUMNS = {
    "triangles": ["amount"],
    "claims": ["ultimate", "paid", "outstanding"],
    "large_claims": ["paid", "outstanding"],
    "contracts": ["commission"],
    "derecognitions": ["price"],
    "groups": ["opening_acquisition"],
    "transition": ["past_payments"],
}
CEDED_OUTFLOW_COLUMNS = {"contracts": ["premium"], "assumptions": ["future_premium"]}
CEDED_OUTFLOW_COLUMNS |= {"groups": ["opening_unearned_premium"], "transition": ["past_charges", "consideration"]}
LISTED = {"cashflows": "amount", "actuals": "amount", "valuations": "amount", "allocations": "amount"}
LISTED |= {"contracts": "premium"}
IN_MONTHS = {"patterns": "month"}


def digits(number, places=0):
    return f"{Decimal(repr(float(number))).scaleb(places).normalize():f}"


class Sheet:
    """`used` names the forms that were drawn for it."""

    def __init__(self, name, frame, choose):
        self.name, self.table, self.choose = name, TABLES[name], choose
        self.rows = frame.to_dict("records")
        self.header = {column: column for column in frame.columns}
        self.title, self.mapping, self.used = [], {}, set()

    def draw(self, *forms):
        form = self.choose(forms)
        self.used.add(form)
        return form

    def columns(self, *types):
        return [name for name in self.header if self.table.column(name).type in types]

    def rewrite(self, name, change):
        for row in self.rows:
            if row[name] != "":
                row[name] = change(row[name])

    def negate_outflows(self, held):
        if "kind" in self.header:
            for row in self.rows:
                if row["kind"] in (PAID_BY_THE_CEDANT if row.get("group") in held else PAID_BY_THE_ISSUER):
                    row["amount"] = -row["amount"]
        for row in self.rows:
            columns = CEDED_OUTFLOW_COLUMNS if row.get("group") in held else OUTFLOW_COLUMNS
            row.update({name: -row[name] for name in columns.get(self.name, ()) if row.get(name, "") != ""})

    def list_by_vehicle(self):
        """Halves add up exactly."""
        if self.name in LISTED and self.draw("whole rows", "listing") == "listing":
            halved = self.columns("amount")
            halves = [row | {name: row[name] / 2 for name in halved if row[name] != ""} for row in self.rows]
            self.rows = [row | {"vehicle": vehicle} for row in halves for vehicle in ("a", "b")]
            self.header["vehicle"] = "Vehicle"

    def add_total(self):
        if self.name in LISTED and self.draw("no total", "total") == "total":
            value = LISTED[self.name]
            total = dict.fromkeys(self.header, "") | {value: sum(row[value] for row in self.rows)}
            self.rows.append(total | {next(iter(self.header)): "Total"})

    def scale_amounts(self):
        names = [name for name in self.columns("amount") if self.name != "drivers"]
        form = self.draw("units", "k in cells", "k in headers", "k in title", "k in mapping") if names else "units"
        for name in self.columns("amount"):
            places = -3 if form != "units" and name in names else 0
            self.rewrite(name, lambda x, places=places: digits(x, places) + " k" * (form == "k in cells"))
            if form == "k in headers":
                self.header[name] += " ('000)"
        if form == "k in title":
            self.title.append("Amounts in thousands")
        if form == "k in mapping":
            self.mapping["scale"] = "{ amount = 1000 }"

    def write_rates(self):
        for name in self.columns("rate"):
            form = self.draw("fractions", "% in cells", "bps in headers")
            places = {"fractions": 0, "% in cells": 2, "bps in headers": 4}[form]
            self.rewrite(name, lambda x, places=places, form=form: digits(x, places) + "%" * (form == "% in cells"))
            self.header[name] += " (bps)" * (form == "bps in headers")

    def write_times(self):
        for name in self.columns("number"):
            are_whole_months = all(row[name] == "" or (12 * row[name]).is_integer() for row in self.rows)
            if name == "term" and are_whole_months and self.draw("years", "months in cells") == "months in cells":
                self.rewrite(name, lambda years: f"{12 * years:.0f}M")
            elif name == IN_MONTHS.get(self.name) and self.draw("months", "M in cells") == "M in cells":
                self.rewrite(name, lambda months: f"M{months:.0f}")
            else:
                self.rewrite(name, digits)

    def add_currency(self, currencies):
        if self.name in ("cashflows", "actuals", "claims") and self.draw("no currency", "currency") == "currency":
            self.header["ccy"] = "Ccy"
            for row in self.rows:
                row["ccy"] = currencies.get(row["group"], "")

    def dash_blanks(self):
        if self.draw("blanks", "dashes") == "dashes":
            is_optional = [name for name in self.header if not self.table.column(name).required]
            for row in self.rows:
                if "Total" not in row.values():
                    row.update({name: "-" for name in is_optional if row[name] == "" and name not in self.table.one_of})

    def leave_out_a_constant(self):
        alike = [name for name in self.columns("text", "date") if len({row[name] for row in self.rows}) == 1]
        alike = [name for name in alike if self.rows[0][name] not in ("", "-") and self.table.column(name).required]
        if alike and len(self.header) > 2 and self.draw("no constant", "constant") == "constant":
            self.mapping["constants"] = f'{{ {alike[0]} = "{self.rows[0][alike[0]]}" }}'
            del self.header[alike[0]]

    def save(self, folder):
        """Returns its entry in the mapping."""
        grid = [list(self.header.values()), *([row[name] for name in self.header] for row in self.rows)]
        form = self.draw("csv", "xlsx", *([] if self.title else ["parquet"]))
        path = folder / f"{self.name}.{form}"
        if form == "parquet":
            pd.DataFrame(grid[1:], columns=grid[0]).to_parquet(path)
        elif form == "csv":
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([*([line] for line in self.title), *grid])
        else:
            workbook = openpyxl.Workbook()
            for row in (*([line] for line in self.title), *grid):
                workbook.active.append(row)
            workbook.save(path)
        lines = [f"{key} = {value}" for key, value in self.mapping.items()]
        return "\n".join(["[[sources]]", f'file = "{self.name}"', f'table = "{self.name}"', *lines]) if lines else ""


def write_in_forms(tables, folder, choose, negate_outflows):
    """Returns the mapping that the files need, and the forms that each table has."""
    groups = tables["groups"]
    held = set(groups["group"][groups["side"] == "held"]) if "side" in groups else set()
    currencies = dict(zip(groups["group"], groups["currency"], strict=True))
    entries, used = [], {}
    for name, frame in tables.items():
        sheet = Sheet(name, frame, choose)
        if negate_outflows:
            sheet.negate_outflows(held)
        sheet.list_by_vehicle()
        sheet.add_currency(currencies)
        sheet.add_total()
        sheet.scale_amounts()
        sheet.write_rates()
        sheet.write_times()
        sheet.dash_blanks()
        sheet.leave_out_a_constant()
        entries.append(sheet.save(folder))
        used[name] = sheet.used
    return "\n".join(entries), used
