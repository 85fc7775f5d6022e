"""The plain-text ledgers, Beancount and hledger.

Both want every account declared, under a name that begins with its section, as in `Liabilities:Lrc-csm`. The names are
made so that both programs accept them.
"""

import re
from collections.abc import Mapping, Sequence

from ledger.domain.dates import to_date
from ledger.domain.errors import Refused
from projections.accounts import ACCOUNTS, Section
from projections.journal_queries import JournalLine
from reports.journal.formats.export import Entry, Export, amount_of, narration

_NOT_IN_A_NAME = re.compile(r"[^A-Za-z0-9]+")
_OPENING_DATE = "1900-01-01"  # before any date that a book can hold

# By the subledger's code and the general ledger's.
_Names = Mapping[tuple[str, str], str]


def to_beancount(export: Export) -> bytes:
    settings = export.settings_over({"open": "yes"})
    names = _account_names(export.lines)
    text = []
    if settings["open"] == "yes":
        text += [f"{_OPENING_DATE} open {name}" for name in sorted(set(names.values()))]
    for entry in export.entries():
        first = entry.lines[0]
        escaped = _heading(entry).replace("\\", "\\\\").replace('"', '\\"')
        text += ["", f'{to_date(first.day)} * "{escaped}"', f"  position: {first.position}"]
        text += _postings(entry, names)
    return _as_file(text)


def to_hledger(export: Export) -> bytes:
    export.settings_over({})  # refuses any setting
    names = _account_names(export.lines)
    currencies = sorted({(line.currency, line.decimals) for line in export.lines})
    # Without a declared mark, 1.000 of a currency with three decimals could be read as a thousand.
    text = ["decimal-mark ."]
    text += [f"account {name}" for name in sorted(set(names.values()))]
    text += [f"commodity 1000.{'0' * decimals} {currency}" for currency, decimals in currencies]
    for entry in export.entries():
        first = entry.lines[0]
        heading = _heading(entry).replace(";", ",")  # a semicolon would begin a comment
        text += ["", f"{to_date(first.day)} * ({first.position}) {heading}"]
        text += _postings(entry, names)
    return _as_file(text)


def _as_file(text: Sequence[str]) -> bytes:
    return "".join(f"{line}\n" for line in text).encode()


def _heading(entry: Entry) -> str:
    first = entry.lines[0]
    is_for_one_thing = all(line.description == first.description for line in entry.lines)
    return narration(first.description if is_for_one_thing else "IFRS 17", first.group)


def _postings(entry: Entry, names: _Names) -> list[str]:
    return [f"  {names[_codes(line)]}  {amount_of(line):f} {line.currency}" for line in entry.lines]


def _codes(line: JournalLine) -> tuple[str, str]:
    return line.account, line.ledger_account.code


def _account_names(lines: Sequence[JournalLine]) -> _Names:
    names = {}
    codes_by_name: dict[str, str] = {}
    for account, ledger_code in dict.fromkeys(map(_codes, lines)):
        code = ledger_code or account
        name = _account_name(code, ACCOUNTS[account].section)
        earlier_code = codes_by_name.setdefault(name, code)
        if earlier_code != code:
            raise Refused(f"The accounts {earlier_code} and {ledger_code} would both be written {name}. Rename one.")
        names[account, ledger_code] = name
    return names


def _account_name(code: str, section: Section) -> str:
    """A code that is already written as such a name keeps its own root."""
    parts = [_name_part(part) for part in code.split(":")]
    if len(parts) == 1 or parts[0] not in list(Section):
        parts.insert(0, section)
    return ":".join(parts)


def _name_part(text: str) -> str:
    """It begins with a capital or a digit."""
    part = _NOT_IN_A_NAME.sub("-", text).strip("-") or "X"
    return part[0].upper() + part[1:]
