"""Aggregates without a database: their decisions are numbered and folded here, as a transaction would."""

import datetime as dt

from ledger.domain.events.base import RecordedEvent, Stamp

STAMP = Stamp(change=1, recorded_at=dt.datetime(2025, 1, 1, tzinfo=dt.UTC), recorded_by="tester", software="0")


def recorded(aggregate, decision):
    """As if the log held this aggregate alone, so an event's position is its version."""
    return [
        RecordedEvent(version, aggregate.id, version, STAMP, decision.day, aggregate.group, event)
        for version, event in enumerate(decision.events, start=aggregate.version + 1)
    ]


def after(aggregate, decision):
    return aggregate.after(recorded(aggregate, decision))
