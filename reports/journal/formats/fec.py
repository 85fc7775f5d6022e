"""The French fichier des écritures comptables (FEC): the 18 fields of article A47 A-1, separated by tabs.

This is a journal in the FEC's layout, not a company's whole FEC.
"""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from ledger.domain.dates import to_date
from ledger.domain.errors import Refused, listed
from projections.journal_queries import JournalLine
from reports.journal.entries import SUBLEDGER
from reports.journal.formats.export import LINE_END, Export, credit_of, debit_of, narration, single_spaced
from reports.render.formats import as_text

_FIELDS = (
    *("JournalCode", "JournalLib", "EcritureNum", "EcritureDate", "CompteNum", "CompteLib", "CompAuxNum", "CompAuxLib"),
    *("PieceRef", "PieceDate", "EcritureLib", "Debit", "Credit", "EcritureLet", "DateLet", "ValidDate"),
    *("Montantdevise", "Idevise"),
)
_DEFAULTS = {"journal_code": "IFRS17", "journal_name": SUBLEDGER}
_ACCOUNT_NUMBER = re.compile(r"\d{3}")  # how one begins in the French chart of accounts
_NIL = Decimal("0.00")


def to_fec(export: Export) -> bytes:
    export.require_chart("fec")
    settings = export.settings_over(_DEFAULTS)
    _require_euros(export.lines)
    _require_french_accounts(export.lines)
    rows = ["\t".join(_FIELDS)]
    for number, line in export.numbered_lines():
        fields = _fields(export, settings, number, line)
        rows.append("\t".join(_cell(fields.get(name, "")) for name in _FIELDS))
    return "".join(row + LINE_END for row in rows).encode()


def _require_euros(lines: Sequence[JournalLine]) -> None:
    if others := sorted({line.currency for line in lines} - {"EUR"}):
        raise Refused(f"A FEC is kept in euros, and there are entries in {listed(others)}. Use --translate.")


def _require_french_accounts(lines: Sequence[JournalLine]) -> None:
    codes = {line.ledger_account.code for line in lines}
    if wrong := sorted(code for code in codes if not _ACCOUNT_NUMBER.match(code)):
        raise Refused(f"A FEC's account numbers begin with three digits, unlike {listed(wrong)}. Correct `accounts`.")


def _fields(export: Export, settings: Mapping[str, str], number: int, line: JournalLine) -> dict[str, str]:
    date = to_date(line.day)
    validated = max(date, export.recorded_on(line))  # an entry cannot be validated before its own date
    return {
        "JournalCode": settings["journal_code"],
        "JournalLib": settings["journal_name"],
        "EcritureNum": str(number),
        "EcritureDate": f"{date:%Y%m%d}",
        "CompteNum": line.ledger_account.code,
        "CompteLib": line.ledger_account.name,
        "PieceRef": str(line.position),
        "PieceDate": f"{date:%Y%m%d}",
        "EcritureLib": narration(line.description, line.group),
        "Debit": _with_decimal_comma(debit_of(line) or _NIL),
        "Credit": _with_decimal_comma(credit_of(line) or _NIL),
        "ValidDate": f"{validated:%Y%m%d}",
    }


def _with_decimal_comma(amount: Decimal) -> str:
    return f"{amount:f}".replace(".", ",")


def _cell(text: str) -> str:
    """A FEC may be separated by tabs or by bars, so a cell holds neither."""
    return as_text(single_spaced(text.replace("|", "/")))
