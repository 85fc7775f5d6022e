"""The General journal entity of Dynamics 365 Finance, as a CSV file with a header."""

from collections.abc import Sequence

from ledger.domain.dates import to_date
from reports.journal.entries import SUBLEDGER
from reports.journal.formats.export import LINE_END, Export, credit_of, debit_of, narration
from reports.render.formats import csv_text
from reports.rows import Cell

_FIELDS = (
    *("JOURNALNAME", "DESCRIPTION", "JOURNALBATCHNUMBER", "ACCOUNTTYPE", "ACCOUNTDISPLAYVALUE", "LINENUMBER"),
    *("TRANSDATE", "VOUCHER", "CURRENCYCODE", "DEBITAMOUNT", "CREDITAMOUNT", "TEXT"),
)
_DEFAULTS = {"journal_name": "GenJrn", "batch": "IFRS17"}


def to_dynamics(export: Export) -> bytes:
    export.require_chart("dynamics")
    settings = export.settings_over(_DEFAULTS)
    rows: list[Sequence[Cell]] = [_FIELDS]
    for line_number, (entry_number, line) in enumerate(export.numbered_lines(), 1):
        fields: dict[str, Cell] = {
            "JOURNALNAME": settings["journal_name"],
            "DESCRIPTION": SUBLEDGER,
            "JOURNALBATCHNUMBER": settings["batch"],
            "ACCOUNTTYPE": "Ledger",
            "ACCOUNTDISPLAYVALUE": line.ledger_account.code,
            "LINENUMBER": line_number,
            "TRANSDATE": to_date(line.day),
            "VOUCHER": f"IFRS17-{entry_number}",
            "CURRENCYCODE": line.currency,
            "DEBITAMOUNT": debit_of(line) or 0,
            "CREDITAMOUNT": credit_of(line) or 0,
            "TEXT": narration(line.description, line.group),
        }
        rows.append([fields[name] for name in _FIELDS])
    return csv_text(rows, lineterminator=LINE_END).encode()
