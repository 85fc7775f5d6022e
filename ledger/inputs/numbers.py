"""Numbers as people write them. A text is read under each convention; the column then chooses one."""

import re
from decimal import Decimal

from ledger.inputs.sheets import TYPED

_CURRENCY = re.compile(r"(?:\b[A-Z]{1,2})?[$€£¥₹₩₽₺]|(?<![A-Za-z])(?:[A-Z]{3}|kr\.?|zł|Kč)(?![A-Za-z])")
_SPACES = str.maketrans(
    dict.fromkeys("\u00a0\u202f\u2009\u2007", " ") | dict.fromkeys("’ʼ", "'") | dict.fromkeys("−–—", "-")
)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '])\d{{3}}(?:(?P=mark)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(
        rf"(?P<whole>\d*|{grouped}{lakhs})(?:[{decimal}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,3}})?", re.A
    )


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}


def readings(text: str, small: bool) -> dict[str, float]:
    """What a text means with a decimal point and with a decimal comma; nothing, where it is no number.

    In a `small` column, of rates, a percent sign is allowed and a thousands separator is not.
    """
    if text.startswith(TYPED):
        return dict.fromkeys(_GRAMMARS, float(text[1:]))
    text = _CURRENCY.sub("", text[:100].translate(_SPACES)).strip()
    if text == "-":
        return dict.fromkeys(_GRAMMARS, 0.0)
    percent = small and text.count("%") == 1 and text.rstrip(")- ").endswith("%")
    text = text.replace("%", "").strip() if percent else text
    signed = re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", text, re.S)
    digits = (signed[signed.lastindex or 0] if signed else text.removeprefix("+")).strip()
    found = {}
    for convention, grammar in _GRAMMARS.items():
        match = grammar.fullmatch(digits)
        if match and (match["whole"] or match["part"]) and not (small and match["mark"]):
            whole = re.sub(r"\D", "", match["whole"])
            number = Decimal(f"{whole or 0}.{match['part'] or 0}{match['power'] or ''}")
            found[convention] = float(number.scaleb(-2) if percent else number) * (-1 if signed else 1)
    return found
