"""Journal lines in the layouts that general ledgers import. docs/general-ledger.md says how far each was checked."""

import datetime as dt
import io
import re
import tomllib
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any

from ledger.domain.dates import to_date
from ledger.domain.errors import Refused, listed, nearest
from ledger.domain.money import to_decimal
from projections.accounts import ACCOUNTS
from reports.journal.entries import Line
from reports.render.files import as_text, csv_text


@dataclass
class Export:
    lines: list[Line]
    recorded: Callable[[int], dt.date]  # the day on which a position was recorded
    settings: Mapping[str, str] = field(default_factory=dict)
    layout: Path | None = None

    def entries(self) -> Iterator[tuple[int, list[Line]]]:
        """Numbered without gaps."""
        for number, (_, lines) in enumerate(groupby(self.lines, lambda line: (line.entry, line.day, line.currency)), 1):
            yield number, list(lines)

    def options(self, **defaults: str) -> dict[str, str]:
        for name in self.settings:
            if name not in defaults:
                raise Refused(f"{name!r} is not a setting of this format. {nearest(name, defaults)}".strip())
        return defaults | dict(self.settings)

    def need_chart(self, format: str) -> None:
        if any(not line.gl_account for line in self.lines):
            raise Refused(f"The format {format} needs your general ledger's accounts. Load the table `accounts`.")


def _amount(line: Line, sign: int = 1) -> Decimal:
    return to_decimal(sign * line.amount, line.decimals)


def _side(line: Line, sign: int, otherwise: Any = "") -> Any:
    return _amount(line, sign) if sign * line.amount > 0 else otherwise


def _narration(line: Line, longest: int = 2000) -> str:
    """On one line: none of these formats can hold a line break or a tab."""
    return " ".join(
        re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", f"{line.description}{' - ' * bool(line.group)}{line.group}").split()
    )[:longest]


def fec(export: Export) -> bytes:
    """The 18 fields of article A47 A-1: a journal in the FEC layout, not a company's whole FEC."""
    export.need_chart("fec")
    options = export.options(journal_code="IFRS17", journal_name="IFRS 17 subledger")
    if others := {line.currency for line in export.lines} - {"EUR"}:
        raise Refused(f"A FEC is kept in euros, and there are entries in {listed(sorted(others))}. Use --translate.")
    if wrong := sorted({line.gl_account for line in export.lines if not re.match(r"\d{3}", line.gl_account)}):
        raise Refused(f"A FEC's account numbers begin with three digits, unlike {listed(wrong)}. Correct `accounts`.")
    header = (
        "JournalCode JournalLib EcritureNum EcritureDate CompteNum CompteLib CompAuxNum CompAuxLib PieceRef PieceDate"
    )
    rows = [f"{header} EcritureLib Debit Credit EcritureLet DateLet ValidDate Montantdevise Idevise".split()]
    for number, lines in export.entries():
        for x in lines:
            date = to_date(x.day)
            sides = [f"{_side(x, sign, to_decimal(0, 2)):f}".replace(".", ",") for sign in (1, -1)]
            row = [
                options["journal_code"],
                options["journal_name"],
                str(number),
                f"{date:%Y%m%d}",
                x.gl_account,
                x.gl_name,
            ]
            row += ["", "", str(x.position), f"{date:%Y%m%d}", _narration(x), *sides, "", ""]
            row += [f"{max(date, export.recorded(x.position)):%Y%m%d}", "", ""]
            rows.append([as_text(" ".join(cell.replace("|", "/").split())) for cell in row])
    return "".join("\t".join(row) + "\r\n" for row in rows).encode()


def oracle(export: Export) -> bytes:
    """GlInterface.csv of Fusion's file-based import: positional, without a header."""
    export.need_chart("oracle")
    names = dict.fromkeys(("ledger_id", "ledger_name"), "")
    options = export.options(
        **names, source="Spreadsheet", category="Miscellaneous", group_id="17", separator="-", width="149"
    )
    if not (options["ledger_id"] or options["ledger_name"]) or options["width"] not in ("94", "149"):
        raise Refused("Oracle needs --set ledger_id=... or ledger_name=..., and a width of 94 or 149.")
    rows = []
    for number, lines in export.entries():
        for x in lines:
            segments = x.gl_account.split(options["separator"] or None)
            if len(segments) > 30:
                raise Refused(f"The account {x.gl_account} has more than Oracle's 30 segments.")
            cells: dict[int, Any] = dict(enumerate(segments, 9))
            cells |= {1: "NEW", 2: options["ledger_id"], 3: f"{to_date(x.day):%Y/%m/%d}", 4: options["source"]}
            cells |= {5: options["category"], 6: x.currency, 7: f"{export.recorded(x.position):%Y/%m/%d}", 8: "A"}
            cells |= {
                39: _side(x, 1),
                40: _side(x, -1),
                43: "IFRS 17 subledger",
                46: f"IFRS 17 {to_date(x.day)} {number}",
            }
            cells |= {48: x.position, 52: _narration(x, 240), 67: options["group_id"], 92: options["ledger_name"]}
            rows.append([*(cells.get(place, "") for place in range(1, int(options["width"]) + 1)), "END"])
    return csv_text(rows, lineterminator="\r\n").encode()


def zipped_for_oracle(data: bytes) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        archive.writestr(zipfile.ZipInfo("GlInterface.csv"), data, zipfile.ZIP_DEFLATED)
    return result.getvalue()


def dynamics(export: Export) -> bytes:
    """Dynamics 365 Finance's General journal entity."""
    export.need_chart("dynamics")
    options = export.options(journal_name="GenJrn", batch="IFRS17")
    header = "JOURNALNAME DESCRIPTION JOURNALBATCHNUMBER ACCOUNTTYPE ACCOUNTDISPLAYVALUE LINENUMBER TRANSDATE VOUCHER"
    rows: list[list[Any]] = [f"{header} CURRENCYCODE DEBITAMOUNT CREDITAMOUNT TEXT".split()]
    for number, lines in export.entries():
        for x in lines:
            batch = [options["journal_name"], "IFRS 17 subledger", options["batch"], "Ledger", x.gl_account, len(rows)]
            rows.append(
                [*batch, to_date(x.day), f"IFRS17-{number}", x.currency, _side(x, 1, 0), _side(x, -1, 0), _narration(x)]
            )
    return csv_text(rows, lineterminator="\r\n").encode()


def _account_names(export: Export) -> dict[tuple[str, str], str]:
    """Names that both Beancount and hledger accept: a root, then parts that begin with a capital or a digit."""
    names: dict[tuple[str, str], str] = {}
    sources: dict[str, str] = {}
    for account, mapped in dict.fromkeys((line.account, line.gl_account) for line in export.lines):
        parts = [re.sub(r"[^A-Za-z0-9]+", "-", part).strip("-") or "X" for part in (mapped or account).split(":")]
        parts = [part[0].upper() + part[1:] for part in parts]
        rooted = len(parts) > 1 and parts[0] in ("Assets", "Liabilities", "Equity", "Income", "Expenses")
        name = names[account, mapped] = ":".join(parts if rooted else [ACCOUNTS[account].section, *parts])
        if sources.setdefault(name, mapped or account) != (mapped or account):
            raise Refused(f"The accounts {sources[name]} and {mapped} would both be written {name}. Rename one.")
    return names


def _postings(lines: list[Line], names: dict[tuple[str, str], str]) -> list[str]:
    return [f"  {names[x.account, x.gl_account]}  {_amount(x):f} {x.currency}" for x in lines]


def _heading(lines: list[Line]) -> str:
    several = len({line.description for line in lines}) > 1
    return _narration(lines[0]._replace(description="IFRS 17") if several else lines[0])


def beancount(export: Export) -> bytes:
    opens = export.options(open="yes")["open"] == "yes"
    names = _account_names(export)
    text = [f"1900-01-01 open {name}" for name in sorted(set(names.values())) if opens]
    for _, lines in export.entries():
        narration = _heading(lines).replace("\\", "\\\\").replace('"', '\\"')
        text += [
            "",
            f'{to_date(lines[0].day)} * "{narration}"',
            f"  position: {lines[0].position}",
            *_postings(lines, names),
        ]
    return "\n".join([*text, ""]).encode()


def hledger(export: Export) -> bytes:
    export.options()
    names = _account_names(export)
    # Without a declared mark, 1.000 of a currency with three decimals could be read as a thousand.
    text = ["decimal-mark .", *(f"account {name}" for name in sorted(set(names.values())))]
    text += [
        f"commodity 1000.{'0' * places} {code}"
        for code, places in sorted({(x.currency, x.decimals) for x in export.lines})
    ]
    for _, lines in export.entries():
        heading = f"{to_date(lines[0].day)} * ({lines[0].position}) {_heading(lines).replace(';', ',')}"
        text += ["", heading, *_postings(lines, names)]
    return "\n".join([*text, ""]).encode()


def custom(export: Export) -> bytes:
    """The user's own columns, from a TOML file of templates such as Amount = "{amount}"."""
    if export.layout is None:
        raise Refused("The format custom needs --layout FILE.")
    try:
        layout = tomllib.loads(Path(export.layout).read_text("utf-8-sig"))
        if unknown := set(layout) - {"columns", "delimiter", "decimal", "date", "header", "encoding"}:
            raise ValueError(f"it has no setting {min(unknown)!r}")
        rows = [list(layout["columns"])] * bool(layout.get("header", True))
        for number, lines in export.entries():
            for line in lines:
                fields = _fields(line, number, layout) | {"line": str(len(rows) + (not layout.get("header", True)))}
                fields |= export.settings
                rows.append([_filled(template, fields) for template in layout["columns"].values()])
        text = csv_text(rows, delimiter=layout.get("delimiter", ","), lineterminator="\r\n")
        data = text.encode(layout.get("encoding", "utf-8"))
    except KeyError as name:
        raise Refused(
            f"The layout {export.layout} needs [columns], and may use only known fields: {name} is missing."
        ) from None
    except (OSError, ValueError, TypeError, LookupError, AttributeError) as error:
        raise Refused(f"The layout {export.layout} cannot be used: {error}") from None
    if any("{gl_account}" in template for template in layout["columns"].values()):
        export.need_chart("custom")
    return data


def _filled(template: str, fields: dict[str, str]) -> str:
    return re.sub(r"{(\w+)}", lambda name: fields[name[1]], template)


def _fields(line: Line, number: int, layout: dict[str, Any]) -> dict[str, str]:
    zero = to_decimal(0, line.decimals)
    amounts = {
        "amount": _amount(line),
        "absolute": abs(_amount(line)),
        "debit": _side(line, 1, zero),
        "credit": _side(line, -1, zero),
    }
    return {name: f"{value:f}".replace(".", layout.get("decimal", ".")) for name, value in amounts.items()} | {
        "entry": str(number),
        "date": to_date(line.day).strftime(layout.get("date", "%Y-%m-%d")),
        "side": "D" if line.amount > 0 else "C",
        **{
            name: str(getattr(line, name))
            for name in ("group", "account", "gl_account", "gl_name", "currency", "description", "position")
        },
    }


FORMATS = {function.__name__: function for function in (fec, oracle, dynamics, beancount, hledger, custom)}
