"""The audit trail: the events, oldest first, each with a line that says what it did."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sqlalchemy import Select, func, or_, select

from ledger.domain import old_events as events
from ledger.domain.dates import Day
from ledger.domain.errors import Refused, counted, nearest
from ledger.domain.money import to_decimal
from ledger.domain.records import describe
from ledger.measurement.movements import MOVEMENTS
from ledger.storage import snapshots as schema
from projections.figures import Figures
from projections.trail import table
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("position", "recorded_at", "recorded_by", "date", "group", "event", "detail", "change")


@dataclass(frozen=True)
class TrailFilter:
    group: str | None = None
    start: Day | None = None
    end: Day | None = None
    event: str | None = None
    actor: str | None = None
    load: int | None = None
    search: str | None = None


def timestamp(moment: dt.datetime) -> str:
    return moment.astimezone(dt.UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def amount_text(minor: int, decimals: int) -> str:
    return f"{to_decimal(minor, decimals):,}"


def source_text(source: events.Source) -> str:
    sheet = f", sheet {source.sheet}" if source.sheet else ""
    return f"{source.file}{sheet}, rows {source.rows} (SHA-256 {source.digest})"


def detail(recorded, decimals: int) -> str:
    event = recorded.event
    match event:
        case events.Measured():
            parts = [
                f"{MOVEMENTS[name].description} {amount_text(amount, decimals) if amount else '(translated)'}"
                for name, amount, _ in event.entries
            ]
            if not parts:
                parts = [
                    f"{n} {amount_text(v, decimals) if isinstance(v, int) else v}"
                    for n, v in event.workings.by_name().items()
                ]
            heading = f"reverses {event.reverses}: " if isinstance(event, events.Reversed) else ""
            return heading + (f"{event.step}: " if event.step else "") + "; ".join(parts)
        case events.InputChanged():
            sources = "; ".join(map(source_text, event.sources))
            rows = f": {counted(event.rows, 'row')}" if event.rows else ""
            return describe(event.table, "", event.key) + rows + (f" from {sources}" if sources else "")
        case events.PeriodClosed():
            total = amount_text(sum(event.state.balances.values()), decimals)
            return "; ".join([f"carrying amount {total}", *(f"warning: {text}" for _, text in event.warnings)])
        case events.ChangeCommitted():
            return f"{event.command}, from position {recorded.stamp.change}" + (
                f": {event.reason}" if event.reason else ""
            )
        case events.PositionLabelled():
            return f"{event.label} is position {event.position}"
        case events.JournalExported():
            return (
                f"batch {event.batch}, {event.format}: {counted(event.entries, 'journal line')}, SHA-256 {event.digest}"
            )
        case events.BookCreated():
            return f"format {event.format}, by release {recorded.stamp.software}"
    return ""


def _matching(query: Select, figures: Figures, wanted: TrailFilter) -> Select:
    c, view = table.c, figures.view
    query = query.where(c.position <= view.position)
    if wanted.group is not None:
        if not view.connection.scalar(
            select(schema.inputs.c.position).where(schema.inputs.c.owner == wanted.group).limit(1)
        ):
            figures.catalogue.terms(wanted.group)
        query = query.where(c.owner == wanted.group)
    if figures.selection.is_filtered:
        query = query.where(c.owner.in_(list(figures.groups)))
    if wanted.event:
        names = {name.lower(): name for name in events.BY_NAME}
        if wanted.event.lower() not in names:
            raise Refused(f"{wanted.event!r} is not an event. {nearest(wanted.event, events.BY_NAME)}")
        query = query.where(c.event == names[wanted.event.lower()])
    if wanted.load is not None:
        query = query.where(c.change.in_([x.first for x in view.book.changes if x.first <= wanted.load <= x.last]))
    if wanted.search:
        query = query.where(or_(*(x.icontains(wanted.search, autoescape=True) for x in (c.owner, c.event, c.actor))))
    query = query if wanted.actor is None else query.where(c.actor == wanted.actor)
    query = query if wanted.start is None else query.where(c.day >= wanted.start)
    return query if wanted.end is None else query.where(c.day <= wanted.end)


def count(figures: Figures, wanted: TrailFilter) -> int:
    return figures.view.connection.scalar(_matching(select(func.count()), figures, wanted)) or 0


def trail(figures: Figures, wanted: TrailFilter, limit: int | None = None, offset: int = 0) -> pd.DataFrame:
    query = _matching(select(table.c.position), figures, wanted).order_by(table.c.position).limit(limit).offset(offset)
    groups, rows = figures.catalogue.groups, []
    for position, event in figures.view.events_at(figures.view.connection.scalars(query)).items():
        text = detail(event, groups[event.group].decimals if event.group in groups else 2)
        who: Any = timestamp(event.stamp.recorded_at), event.stamp.recorded_by
        rows.append((position, *who, event.date, event.group, event.name, text, event.stamp.change))
    return frame(rows, COLUMNS, "trail")


def changes(figures: Figures) -> pd.DataFrame:
    """Every command that was stored."""
    labels = figures.view.book.labels
    rows = [
        (x.first, x.last, timestamp(x.recorded_at), x.recorded_by, x.command, x.reason)
        + (", ".join(label for label, position in labels.items() if position == x.last),)
        for x in figures.view.book.changes
    ]
    return frame(rows, ("change", "position", "recorded_at", "recorded_by", "command", "reason", "label"), "history")
