"""How times, amounts and sources are written where they stand within a line of the audit reports."""

import datetime as dt
from collections.abc import Mapping

from ledger.domain.events.inputs import InputChanged, Source
from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits, to_decimal
from ledger.domain.terms import Terms

# The digits that a float is shown to: enough to work an amount out again, and too few to show binary noise.
SIGNIFICANT_DIGITS = 13
_USUAL_DECIMALS = 2


def timestamp(moment: dt.datetime) -> str:
    return moment.astimezone(dt.UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def decimals_of_group(groups: Mapping[str, Terms], group: str) -> int:
    """The events of a group that was withdrawn are still shown, though its currency is no longer known."""
    return groups[group].decimals if group in groups else _USUAL_DECIMALS


def amount_text(amount: MinorUnits, decimals: int) -> str:
    return f"{to_decimal(amount, decimals):,}"


def workings_texts(workings: Workings, decimals: int, float_format: str = "") -> dict[str, str]:
    """Each of the workings as text, under its stored name. A whole number is an amount."""
    texts = {}
    for name, value in workings.by_name().items():
        match value:
            case int():
                texts[name] = amount_text(value, decimals)
            case float():
                texts[name] = format(value, float_format)
            case _:
                texts[name] = value
    return texts


def in_words(name: str) -> str:
    return name.replace("_", " ")


def source_text(source: Source) -> str:
    sheet = f", sheet {source.sheet}" if source.sheet else ""
    return f"{source.file}{sheet}, rows {source.rows} (SHA-256 {source.digest})"


def sources_text(event: InputChanged) -> str:
    return "; ".join(map(source_text, event.sources))
