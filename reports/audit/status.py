"""Where a book stands: its last close, what is loaded, and what the next close lacks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ledger.domain.dates import NO_DATE, Day, add_months, iso, months_of, period_ends
from ledger.domain.errors import Refused, counted, listed
from ledger.services.running import Run
from projections.figures import Figures
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd


def months_between_closes(figures: Figures) -> int:
    """The last period's length; a quarter, before the first close."""
    if not figures.closes:
        return 3
    before = figures.closes[-2] if len(figures.closes) > 1 else figures.catalogue.first_day() - 1
    return int(min(max(months_of(figures.closes[-1]) - months_of(before), 1), 12))


def next_close(figures: Figures) -> Day:
    if figures.closes:
        return int(add_months(figures.closes[-1], months_between_closes(figures)))
    first = figures.catalogue.first_day()
    return period_ends(first - 1, first + 92, "quarter")[0]


def _lacks(figures: Figures, day: Day) -> Iterator[str]:
    """What that close would refuse or warn of, from measuring it."""
    warnings: dict[str, tuple[str, list[str]]] = {}
    try:
        for outcomes in Run(figures.catalogue).period(figures.view.book.last_close, day, figures.groups):
            for outcome in outcomes:
                for code, text in outcome.warnings:
                    if code not in ("onerous", "tranche", "shortfall"):
                        text = "has no new estimate; the last would be carried over" if code == "carried" else text
                        warnings.setdefault(code, (text, []))[1].append(outcome.group)
    except Refused as refusal:
        lines = str(refusal).splitlines()
        yield from (line.strip() for line in lines[1:] or lines)
    yield from (f"{listed(groups)}: {text}" for text, groups in warnings.values())


def status(figures: Figures, day: Day | None) -> pd.DataFrame:
    view, book = figures.view, figures.view.book
    models = Counter(f"{terms.model} {terms.side}" for terms in figures.groups.values())
    rows = [("entity", figures.catalogue.settings.entity)] if figures.catalogue.settings.entity else []
    rows += [
        ("last close", iso(book.last_close) if book.closes else "none"),
        ("closes", str(len(book.closes))),
        ("locked through", iso(book.locked_through) if book.locked_through != NO_DATE else "none"),
        ("position", str(view.position)),
        ("groups", ", ".join(f"{count:,} {name}" for name, count in sorted(models.items())) or "none"),
    ]
    loaded: dict[str, list[Day]] = {}
    for record in view.records():
        loaded.setdefault(record.table, []).append(record.first_day)
    for table, days in loaded.items():
        latest = (
            ""
            if max(days) == NO_DATE
            else f", the latest {'quarter from' if table in ('actuals', 'allocations') else 'of'} {iso(max(days))}"
        )
        rows.append((f"loaded: {table}", counted(len(days), "record") + latest))
    rows += [("label", f"{label} (position {position})") for label, position in book.labels.items()]
    if figures.groups:
        day = next_close(figures) if day is None else day
        if day <= book.last_close:
            raise Refused(f"{iso(day)} is not after the last close, {iso(book.last_close)}.")
        rows.append(("next close", iso(day)))
        rows += [("next close lacks", text) for text in _lacks(figures, day)] or [("next close lacks", "nothing")]
    return frame(rows, ("item", "value"), "status")
