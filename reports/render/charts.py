"""The close pack's charts: for each currency, the main figures of the latest closes, with two charts below them.

The charts are Excel's own and draw from the cells, so that a reader can restyle them or copy them into a presentation.
"""

from collections.abc import Sequence
from typing import NamedTuple

from projections.balances import BalanceColumn
from projections.income import IncomeLine
from reports.locale import label
from reports.render.workbook import NAVY, Chart, Sheet, Workbook
from reports.rows import Record, Report


class _ChartKind(NamedTuple):
    type: str  # XlsxWriter's name
    series: tuple[str, str]


_BALANCES = _ChartKind("line", (BalanceColumn.TOTAL, BalanceColumn.CSM))
_RESULTS = _ChartKind("column", (IncomeLine.INSURANCE_REVENUE, IncomeLine.INSURANCE_SERVICE_RESULT))
_SERIES = (*_BALANCES.series, *_RESULTS.series)  # the columns after the date

_SERIES_COLOURS = (NAVY, "#2A9D8F")
_GRID_COLOUR = "#DDE3EA"
_FONT = {"name": "Arial", "size": 8}
_FIRST_ROW = 2  # below the sheet's title
_LAST_COLUMN = 6  # that the two charts reach to
_COLUMN_WIDTH = 19  # characters
_HEADING_HEIGHT = 26  # points, for two lines
_CHART_PITCH = 490  # pixels: a chart's width and a gap
_ROWS_BESIDE_FIGURES = 20  # that a currency takes for its heading, its charts and the gaps


def write_charts(workbook: Workbook, sheet: Sheet, closes: Report) -> None:
    sheet.set_column(0, _LAST_COLUMN, _COLUMN_WIDTH)
    by_currency: dict[str, list[Record]] = {}
    for record in closes.records():
        by_currency.setdefault(record.text("currency"), []).append(record)
    top = _FIRST_ROW
    for currency, records in sorted(by_currency.items()):
        _write_figures(workbook, sheet, top, currency, records)
        bottom = top + len(records)
        for place, kind in enumerate((_BALANCES, _RESULTS)):
            chart = _chart(workbook, sheet, kind, top, bottom)
            sheet.insert_chart(bottom + 2, 0, chart, {"x_offset": _CHART_PITCH * place})
        top = bottom + _ROWS_BESIDE_FIGURES


def _write_figures(workbook: Workbook, sheet: Sheet, top: int, currency: str, records: Sequence[Record]) -> None:
    language = workbook.style.language
    unit = f"{currency} {label(workbook.style.scale, language)}"
    workbook.heading(sheet, top, [unit, *(label(name, language) for name in _SERIES)])
    sheet.set_row(top, _HEADING_HEIGHT)
    for row, record in enumerate(records, top + 1):
        workbook.write(sheet, row, 0, str(record.date("date")))  # as text, so that the closes are evenly spaced
        for column, name in enumerate(_SERIES, 1):
            workbook.write(sheet, row, column, record[name])


def _chart(workbook: Workbook, sheet: Sheet, kind: _ChartKind, top: int, bottom: int) -> Chart:
    """`top` is the row of the headings, and `bottom` the last row of figures."""
    chart = workbook.book.add_chart({"type": kind.type})
    for name, colour in zip(kind.series, _SERIES_COLOURS, strict=True):
        column = 1 + _SERIES.index(name)
        paint = {"line": {"color": colour, "width": 2}} if kind is _BALANCES else {"fill": {"color": colour}}
        cells = {
            "name": [sheet.name, top, column],
            "categories": [sheet.name, top + 1, 0, bottom, 0],
            "values": [sheet.name, top + 1, column, bottom, column],
        }
        chart.add_series({**cells, **paint})
    grid = {"visible": True, "line": {"color": _GRID_COLOUR}}
    chart.set_y_axis({"num_format": "#,##0", "num_font": _FONT, "major_gridlines": grid, "line": {"none": True}})
    chart.set_x_axis({"num_font": {**_FONT, "rotation": -45}, "label_position": "low"})
    chart.set_legend({"position": "bottom", "font": _FONT})
    chart.set_chartarea({"border": {"none": True}})
    return chart
