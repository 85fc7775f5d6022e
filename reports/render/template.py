"""An empty workbook of the input tables, with column notes and drop-down lists."""

from xlsxwriter.utility import xl_col_to_name

from ledger.inputs.schema import Column
from ledger.inputs.tables import TABLES
from reports.render.layout import Style
from reports.render.workbook import GREY, NAVY, Workbook

_FORMATS = {"date": "yyyy-mm-dd", "text": "@", "period": "@", "amount": "#,##0.00", "rate": "0.00##%"}
ROWS_WITH_LISTS = 100_000


def _note(column: Column) -> str:
    return f"{column.note}. {'Required' if column.required else 'Optional'}."


def template() -> bytes:
    workbook = Workbook(Style())
    notes = workbook.sheet("Notes")
    notes.set_column(0, 0, 18)
    notes.set_column(1, 1, 100)
    workbook.write(notes, 0, 0, "Inputs for ifrs17-ledger", bold=True, font_size=12, font_color=NAVY)
    hint = "Fill in the sheets that you need. Dark headers are required; point at one for its note."
    workbook.write(notes, 1, 0, hint, font_color=GREY)
    lists = 3
    for row, table in enumerate(TABLES.values(), 3):
        notes.write_url(row, 0, f"internal:'{table.name}'!A1", workbook.format(underline=1), table.name)
        workbook.write(notes, row, 1, table.note)
        sheet = workbook.book.add_worksheet(table.name)
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(table.columns):
            look = workbook.format(num_format=_FORMATS.get(column.type, "General"))
            sheet.set_column(index, index, max(len(column.name) + 4, 16), look)
            colour = NAVY if column.required else "#7A8CA0"
            workbook.write(sheet, 0, index, column.name, bold=True, font_color="white", bg_color=colour)
            sheet.write_comment(0, index, _note(column), {"x_scale": 2})
            if column.choices:
                # A list typed into the rule is limited to 255 characters, so each lives in a hidden column.
                notes.write_column(50, lists, column.choices)
                notes.set_column(lists, lists, None, None, {"hidden": True})
                letter = xl_col_to_name(lists)
                source = f"=Notes!${letter}$51:${letter}${50 + len(column.choices)}"
                sheet.data_validation(1, index, ROWS_WITH_LISTS, index, {"validate": "list", "source": source})
                lists += 1
    return workbook.close()
