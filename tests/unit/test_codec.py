"""Events as stored bytes, and back."""

from uuid import UUID

import pytest
from support.recorded_events import recorded

from ledger.domain.dates import parse_day
from ledger.domain.errors import BookError
from ledger.domain.events.accounting import CashSettled, Entry
from ledger.domain.events.base import Decision
from ledger.domain.group import GroupOfContracts
from ledger.storage import codec


def decode(topic, fields):
    envelope = b'"change":1,"recorded_at":"2024-01-01T00:00:00Z","recorded_by":"x","software":"0"'
    return codec.decode(1, UUID(int=0), 1, topic, b"{" + envelope + fields + b"}")


def test_an_old_topic_is_upcast(monkeypatch):
    def rename_layout(old):
        return {name: old[name] for name in old if name != "layout"} | {"format": old["layout"]}

    monkeypatch.setitem(codec.UPCASTERS, "book-created.0", codec.Upcaster("book-created.1", rename_layout))
    assert decode("book-created.0", b',"layout":7').event.format == 7


def test_upcasters_are_followed_step_by_step(monkeypatch):
    monkeypatch.setitem(codec.UPCASTERS, "a.1", codec.Upcaster("a.2", lambda old: {"format": old["layout"]}))
    monkeypatch.setitem(
        codec.UPCASTERS, "a.2", codec.Upcaster("book-created.1", lambda old: {"format": old["format"] + 1})
    )
    assert decode("a.1", b',"layout":7').event.format == 8


def test_an_event_is_stored_without_its_defaults_and_read_back_equal():
    event = CashSettled(entries=(Entry("premiums", 900, 720),))
    (written,) = recorded(GroupOfContracts.named("G"), Decision([event], parse_day("2024-12-31")))
    stored = codec.encode(written)
    assert stored == (
        b'{"change":1,"recorded_at":"2025-01-01T00:00:00Z","recorded_by":"tester","software":"0",'
        b'"date":"2024-12-31","group":"G","entries":[["premiums",900,720]]}'
    )
    assert codec.decode(1, written.originator_id, 1, "cash-settled.1", stored) == written


def test_a_topic_of_a_later_release_asks_for_an_upgrade():
    with pytest.raises(BookError, match="book-created.9, that this release does not know. Upgrade"):
        decode("book-created.9", b',"format":1')


@pytest.mark.parametrize("fields", [b"", b',"format":"one"', b',"format":1,"colour":"red"', b',"format":'])
def test_a_field_that_is_missing_mistyped_or_unknown_is_never_passed_over(fields):
    with pytest.raises(codec.UnreadableEvent, match="book-created.1"):
        decode("book-created.1", fields)
