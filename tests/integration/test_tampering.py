"""The log is append-only and chained, and `verify` names what was changed behind its back."""

import hashlib

import pytest
from support.helpers import YEARS, run
from support.stored_books import database, state

from ifrs17 import Book, BookError


def test_the_database_keeps_the_log_append_only(location):
    statements = [
        "UPDATE events SET topic = 'x'",
        "DELETE FROM events",
        "UPDATE blobs SET digest = 'x'",
        "DELETE FROM blobs",
    ]
    replacing = [f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}" for table in ("events", "blobs")]
    with database(location) as connection:
        for statement in statements + (["TRUNCATE events"] if "://" in location else replacing):
            with pytest.raises(Exception, match="append-only"):
                connection.execute(statement)


def test_the_chain_follows_the_documented_encoding(location):
    previous = bytes(32)
    with database(location) as connection:
        for position, originator, version, topic, body, stored in connection.execute(
            "SELECT * FROM events ORDER BY id"
        ).fetchall():
            previous = hashlib.sha256(
                previous + f"{position}|{originator.hex()}|{version}|{topic}|".encode() + body
            ).digest()
            assert previous == stored
    assert Book(location).verify()["detail"].iloc[-1] == f"{position}:{previous.hex()}"


SWAP = [
    "UPDATE events SET id = 1000 WHERE id = 3",
    "UPDATE events SET id = 3 WHERE id = 4",
    "UPDATE events SET id = 4 WHERE id = 1000",
]


@pytest.mark.parametrize(
    ("statements", "named"),
    [
        (
            ["UPDATE events SET state = (SELECT state FROM events WHERE id = 6) WHERE id = 7"],
            "event 7 .* does not match its hash",
        ),
        (["DELETE FROM events WHERE id = 7"], "event 7 is missing"),
        (SWAP, "event 3 .* edited or moved"),
        (["DELETE FROM events WHERE id > 8"], "event 9 is missing"),
        (["UPDATE blobs SET data = (SELECT hash FROM events WHERE id = 1)"], "the blob .* first used by event"),
        (["DELETE FROM blobs"], "event 2 .* needs the blob"),
        (["UPDATE postings SET amount = 1 WHERE movement = 'premiums'"], "CashSettled.*table postings"),
        (["DELETE FROM closings"], "table closings"),
        (["UPDATE inputs SET first_day = 0"], "event 2 .*table inputs"),
        (["INSERT INTO postings VALUES (1, 'G', 999, 'premiums', '', 1, 1)"], "at event 999, the table postings"),
    ],
)
def test_tampering_is_caught_and_named(location, statements, named):
    with database(location, unguarded=True) as connection:
        for statement in statements:
            connection.execute(statement)
    with pytest.raises(BookError, match=named):
        Book(location).verify()
    assert run(location, "verify").exit_code == 1


def test_rebuild_recreates_the_followers_from_the_events_alone(location):
    before = state(location)
    with database(location) as connection:
        for table in ("postings", "trail", "inputs", "closings"):
            connection.execute(f"DROP TABLE {table}")
    assert "ifrs17 rebuild" in run(location, "balances").stderr
    Book(location).rebuild()
    assert state(location) == before


def test_only_a_kept_seal_shows_that_the_end_was_cut_off(location):
    book = Book(location)
    seal = book.verify()["detail"].iloc[-1]
    book.close(YEARS[1])
    later = book.verify(seal=seal)["detail"].iloc[-1]
    with database(location, unguarded=True) as connection:
        connection.execute(f"DELETE FROM events WHERE id > {seal.partition(':')[0]}")
    book.rebuild()
    book.verify()
    with pytest.raises(BookError, match="cut off or rewritten"):
        book.verify(seal=later)


def test_reperformance_finds_a_close_that_the_rules_do_not_give(location, monkeypatch):
    Book(location).verify(reperform=True)
    monkeypatch.setattr("ledger.valuation.roll_forward.CoverageUnits.ratio", 0.5)
    with pytest.raises(BookError, match="close of G at 2023-12-31.*csm_release by"):
        Book(location).verify(reperform=True)
