"""Events as stored bytes, and back."""

from uuid import UUID

from ledger.storage import codec


def test_an_old_topic_is_upcast(monkeypatch):
    def rename_layout(old):
        return {name: old[name] for name in old if name != "layout"} | {"format": old["layout"]}

    monkeypatch.setitem(codec.UPCASTERS, "book-created.0", codec.Upcaster("book-created.1", rename_layout))
    body = b'{"change":1,"recorded_at":"2024-01-01T00:00:00Z","recorded_by":"x","software":"0","layout":7}'
    assert codec.decode(1, UUID(int=0), 1, "book-created.0", body).event.format == 7
