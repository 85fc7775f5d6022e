"""The close pack: statements, notes, trial balance, checks and charts in one workbook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ledger import __version__
from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused
from ledger.domain.notices import Notice, NoticeCode, warn
from projections.figures import Figures
from reports import statements
from reports.audit.trail import timestamp
from reports.locale import label
from reports.notes import NOTES, disclose
from reports.render.layout import Style, blocks, title_of
from reports.render.workbook import GREY, NAVY, Workbook
from reports.rows import as_rows

if TYPE_CHECKING:
    import pandas as pd

_COLOURS = (NAVY, "#2A9D8F", "#E9A23B", "#8AA4BF")
_TEXTS = {
    "period": ("Period", "Période"),
    "position": ("Log position", "Position dans le journal"),
    "recorded": ("Recorded (UTC)", "Enregistré (UTC)"),
    "seal": ("Seal", "Sceau"),
    "software": ("Software", "Logiciel"),
    "notices": ("Notices", "Avis"),
    "nothing": ("Nothing to report.", "Néant."),
    "check": ("Check|Currency|First|Second|Difference|Result", "Contrôle|Devise|Premier|Second|Écart|Résultat"),
    "debits": ("Trial balance: debits = credits", "Balance : débits = crédits"),
    "closing": ("Reconciliation, closing = financial position", "Rapprochement, clôture = situation financière"),
    "opening": ("Reconciliation, opening = financial position", "Rapprochement, ouverture = situation financière"),
    "result": ("Reconciliation = insurance service result", "Rapprochement = résultat des activités d'assurance"),
    "revenue": ("Analysis of revenue = income statement", "Analyse des produits = compte de résultat"),
    "finance": ("Finance note = profit or loss and OCI", "Note financière = résultat net et global"),
    "csm": ("Expected release = closing CSM", "Comptabilisation attendue = MSC de clôture"),
    "claims": ("Claims development = incurred claims", "Développement = sinistres survenus"),
}


def _total(frame: pd.DataFrame, column: str, *lines: str, sign: int = 1) -> Counter[str]:
    found: Any = Counter()
    for row in frame.to_dict("records"):
        if not lines or row["line"] in lines:
            found[row["currency"]] += sign * (row[column] or 0)
    return found


def checks(reports: dict[str, pd.DataFrame]) -> Iterator[tuple[str, str, Decimal, Decimal]]:
    """Pairs of figures that are reached by different routes and must be equal."""
    main, roll, assets = reports["statements"], reports["lrc-lic"], reports["acquisition-assets"]
    pairs = {"debits": (_total(reports["trial-balance"], "debit"), _total(reports["trial-balance"], "credit"))}
    for line, column in (("opening", "comparative"), ("closing", "current")):
        net = _total(roll, "total", line)
        net.update(_total(assets, "amount", line, sign=-1))
        pairs[line] = net, _total(main, column, "net_liability")
    result = _total(roll, "total", "service_result", sign=-1)
    result.update(_total(assets, "amount", "impaired", "restored"))
    pairs["result"] = result, _total(main, "current", "insurance_service_result")
    pairs["revenue"] = (
        _total(reports["revenue"], "amount", "revenue"),
        _total(main, "current", "insurance_revenue", "reinsurance_premiums"),
    )
    finance = _total(main, "current", "insurance_finance", "reinsurance_finance", "oci")
    pairs["finance"] = _total(reports["finance"], "amount", "total_finance"), finance
    pairs["csm"] = _total(reports["csm-release"], "total", "total"), _total(reports["components"], "csm", "closing")
    incurred = _total(roll, "pv_incurred", "closing")
    incurred.update(_total(roll, "ra_incurred", "closing"))
    pairs["claims"] = _total(reports["claims-development"], "total", "lic"), incurred
    for name, (first, second) in pairs.items():
        for currency in sorted({*first, *second}):
            yield name, currency, Decimal(first[currency]), Decimal(second[currency])


def reports_of(figures: Figures, start: Day, end: Day) -> dict[str, pd.DataFrame]:
    found = {"statements": statements.statements(figures, start, end).frame()}
    found |= {str(name): disclose(figures, name, start, end).frame() for name in NOTES if name != "sensitivity"}
    try:
        found["sensitivity"] = disclose(figures, "sensitivity", start, end).frame()
    except Refused as refusal:  # a shock that cannot be measured says nothing against the booked figures
        warn(NoticeCode.LEFT_OUT, f"The sensitivities are left out. {refusal}")
    return found | {"trial-balance": statements.trial_balance(figures, end, start).frame()}


class Pack:
    def __init__(self, figures: Figures, start: Day, end: Day, style: Style) -> None:
        self.figures, self.start, self.end, self.style = figures, start, end, style
        self.workbook = Workbook(style)
        self.entity = figures.catalogue.settings.entity or "IFRS 17"
        self.sheets: list[tuple[str, str]] = []

    def text(self, key: str) -> str:
        return _TEXTS[key][self.style.language == "fr"]

    def sheet(self, title: str) -> Any:
        name = f"{len(self.sheets) + 1} {title}".replace("'", "’")[:31].strip()
        self.sheets.append((name, title))
        return self.workbook.sheet(name, f"{self.entity[:60]} · {self.figures.view.seal}")

    def build(self, notices: list[Notice]) -> bytes:
        language, reports = self.style.language, reports_of(self.figures, self.start, self.end)
        contents = self.workbook.sheet(label("contents", language))
        found = [block for frame in reports.values() for block in blocks(as_rows(frame), self.style)]
        for name in ("position", "profit-or-loss", *(name for name in NOTES if name in reports), "trial-balance"):
            sheet, own = self.sheet(title_of(name, language)), [block for block in found if block.report == name]
            self.workbook.blocks(sheet, own)
            if not own:
                self._title(sheet, title_of(name, language))
                self.workbook.write(sheet, 1, 0, self.text("nothing"), font_color=GREY)
        self._checks(reports)
        self._charts()
        self._contents(contents, notices)
        return self.workbook.close()

    def _title(self, sheet: Any, text: str, size: int = 12) -> None:
        self.workbook.write(sheet, 0, 0, text, bold=True, font_size=size, font_color=NAVY)

    def _contents(self, sheet: Any, notices: list[Notice]) -> None:
        view, write = self.figures.view, self.workbook.write
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, 100)
        self._title(sheet, self.entity, 18)
        about = {
            "period": f"{iso(self.start)} – {iso(self.end)}",
            "position": str(view.position),
            "recorded": timestamp(view.book.changes[-1].recorded_at),
            "seal": view.seal,
            "software": f"ifrs17-ledger {__version__}",
        }
        facts = [(self.text(key), value) for key, value in about.items()]
        facts += [(name, ", ".join(values)) for name, values in self.figures.selection.stated_filters.items()]
        facts += [(self.text("notices"), notice.text) for notice in notices if notice.code is not NoticeCode.NOTE_TIES]
        for row, (name, value) in enumerate(facts, 2):
            write(sheet, row, 0, name, font_color=GREY)
            write(sheet, row, 1, value, text_wrap=True)
        self.workbook.heading(sheet, len(facts) + 3, [label("contents", self.style.language), ""])
        for row, (name, title) in enumerate(self.sheets, len(facts) + 4):
            write(sheet, row, 0, name.partition(" ")[0], font_color=GREY)
            sheet.write_url(row, 1, f"internal:'{name}'!A1", self.workbook.format(underline=1, font_color=NAVY), title)

    def _checks(self, reports: dict[str, pd.DataFrame]) -> None:
        title = label("checks", self.style.language)
        sheet, write = self.sheet(title), self.workbook.write
        sheet.set_column(0, 0, 44)
        sheet.set_column(1, 5, 14)
        self._title(sheet, title)
        write(sheet, 1, 0, label(self.style.scale, self.style.language), font_color=GREY)
        self.workbook.heading(sheet, 2, self.text("check").split("|"), left=2)
        for row, (name, currency, first, second) in enumerate(checks(reports), 3):
            for column, value in enumerate((self.text(name), currency, first, second)):
                write(sheet, row, column, value)
            write(sheet, row, 4, first - second, f"=ROUND(C{row + 1}-D{row + 1},3)")
            look = self.workbook.format(bold=True, align="right")
            sheet.write_formula(row, 5, f'=IF(E{row + 1}=0,"OK","ERROR")', look, "OK" if first == second else "ERROR")

    def _charts(self) -> None:
        figures, language = self.figures, self.style.language
        sheet = self.sheet(title := label("charts", language))
        sheet.set_column(0, 6, 19)
        self._title(sheet, title)
        closes = [day for day in figures.closes if day <= self.end][-12:]
        summary = statements.close_summary(figures.split_by(), closes).frame()
        series, top = ("total", "csm", "insurance_revenue", "insurance_service_result"), 2
        for currency, rows in summary.groupby("currency"):
            unit = f"{currency} {label(self.style.scale, language)}"
            self.workbook.heading(sheet, top, [unit, *(label(name, language) for name in series)])
            sheet.set_row(top, 26)
            for row, values in enumerate(rows[["date", *series]].itertuples(index=False), top + 1):
                for column, value in enumerate((str(values[0]), *values[1:])):
                    self.workbook.write(sheet, row, column, value)
            for place, (kind, columns) in enumerate((("line", (1, 2)), ("column", (3, 4)))):
                chart = self._chart(sheet.name, kind, columns, top, len(rows))
                sheet.insert_chart(top + len(rows) + 2, 0, chart, {"x_offset": 490 * place})
            top += len(rows) + 20

    def _chart(self, sheet: str, kind: str, columns: tuple[int, int], top: int, count: int) -> Any:
        chart, font = self.workbook.book.add_chart({"type": kind}), {"name": "Arial", "size": 8}
        for column, colour in zip(columns, _COLOURS, strict=False):
            look = {"line": {"color": colour, "width": 2}} if kind == "line" else {"fill": {"color": colour}}
            cells = {
                "categories": [sheet, top + 1, 0, top + count, 0],
                "values": [sheet, top + 1, column, top + count, column],
            }
            chart.add_series({"name": [sheet, top, column], **cells, **look})
        grid = {"visible": True, "line": {"color": "#DDE3EA"}}
        chart.set_y_axis({"num_format": "#,##0", "num_font": font, "major_gridlines": grid, "line": {"none": True}})
        chart.set_x_axis({"num_font": font | {"rotation": -45}, "label_position": "low"})
        chart.set_legend({"position": "bottom", "font": font})
        chart.set_chartarea({"border": {"none": True}})
        return chart
