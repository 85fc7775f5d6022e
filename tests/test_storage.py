"""The store, on SQLite and on PostgreSQL."""

import hashlib
import os
import resource
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import contextmanager

import pytest
from helpers import YEARS, actuals, estimate, group, rows, run, spawn
from sqlalchemy import Engine, event

from ifrs17 import Book, BookError, Refused
from ledger.storage import mapper

TABLES = {"groups": group(), "cashflows": estimate(premium=900, claim=[200] * 3), "actuals": actuals(premium=900)}
CORRECTION = estimate(premium=900, claim=[200, 200, 250])


@pytest.fixture
def location(new_location):
    location = new_location()
    Book(location).load(TABLES)
    Book(location).close(YEARS[0])
    return location


@contextmanager
def database(location, unguarded=False):
    """The book as its administrator could reach it."""
    if "://" in location:
        import psycopg

        connection = psycopg.connect(location, autocommit=True)
        guards = ["SET session_replication_role = replica"]
    else:
        connection = sqlite3.connect(location, isolation_level=None)
        guards = [
            f"DROP TRIGGER {name}"
            for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        ]
    for statement in guards if unguarded else ():
        connection.execute(statement)
    yield connection
    connection.close()


def state(location):
    """The figures, once the book has verified; None where there is no book."""
    book = Book(location)
    try:
        checks = book.verify()
    except BookError as error:
        assert "There is no book" in str(error)
        return None
    return checks["detail"][0], rows(book.journal(2023, 2025))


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
    monkeypatch.setattr("ledger.measurement.measure.release_ratio", lambda provided, remaining: 0.5)
    with pytest.raises(BookError, match="close of G at 2023-12-31.*csm_release by"):
        Book(location).verify(reperform=True)


def test_an_archive_moves_a_book_between_databases_with_its_seal(sample, new_location, tmp_path):
    seal, moved = sample.backup(tmp_path / "first.zip"), Book(new_location())
    assert moved.restore(tmp_path / "first.zip") == seal == moved.backup(tmp_path / "second.zip")
    assert Book(tmp_path / "back.db").restore(tmp_path / "second.zip") == seal
    assert rows(moved.income(2023, 2024, by="group")) == rows(sample.income(2023, 2024, by="group"))
    with pytest.raises(Refused, match="already a book"):
        moved.restore(tmp_path / "first.zip")
    with zipfile.ZipFile(tmp_path / "first.zip") as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b"controller", b"someone"))
    with pytest.raises(Refused, match="damaged"):
        Book(empty := new_location()).restore(tmp_path / "bad.zip")
    assert state(empty) is None


def test_a_newer_format_is_refused_untouched(location):
    with database(location) as connection:
        connection.execute("UPDATE ifrs17_format SET version = 2")
    for words in (["balances"], ["close", YEARS[1]], ["rebuild"]):
        assert "has format 2" in run(location, *words).stderr


def test_a_file_that_is_no_book_is_refused_untouched(tmp_path):
    (tmp_path / "notes.db").write_text("not a database, " * 20)
    with database(str(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE theirs (x)")
    for path in (tmp_path / "notes.db", tmp_path / "other.db"):
        before = path.read_bytes()
        with pytest.raises(BookError, match="not a book"):
            Book(path).load(TABLES)
        assert path.read_bytes() == before


def test_a_password_is_never_printed(new_postgres):
    url = new_postgres().replace("postgres@", "nobody:s3cret@")
    for location in (
        url,
        f"{url}?password=s3cret",
        url.replace("s3cret", "s3cret@s3cret"),
        url.replace("postgresql", "mysql"),
    ):
        result = run(location, "status")
        assert result.exit_code == 1 and "s3cret" not in result.output
    assert "s3cret" not in repr(Book(url))


def test_a_save_goes_to_its_own_book_whatever_the_environment(new_location, monkeypatch):
    first, second = Book(new_location()), Book(new_location())
    monkeypatch.setenv("SQLALCHEMY_URL", "sqlite://")
    first.load(TABLES)
    with first._store.write("test", "tester"):
        second.load(groups=group("Second"))
    assert set(first.trail()["group"]) == {"", "G"} and set(second.trail()["group"]) == {"", "Second"}


def test_an_old_topic_is_upcast(monkeypatch):
    upcaster = (
        "book-created.1",
        lambda old: {name: old[name] for name in old if name != "layout"} | {"format": old["layout"]},
    )
    monkeypatch.setitem(mapper.UPCASTERS, "book-created.0", upcaster)
    body = b'{"change":1,"recorded_at":"2024-01-01T00:00:00Z","recorded_by":"x","software":"0","layout":7}'
    assert mapper.to_event(bytes(16), 1, "book-created.0", body).format == 7


def perform(location, command):
    book = Book(location)
    {
        "first load": lambda: book.load(TABLES),
        "load": lambda: book.load(actuals=actuals(claim={"2024-03-31": 5}), cashflows=estimate(YEARS[1], claim=[1])),
        "close": lambda: book.close(*YEARS[1:]),
        "restate": lambda: book.restate(cashflows=CORRECTION, reason="correction"),
    }[command]()


# One interpreter imports everything, then forks a victim for each location; each dies at its own statement.
KILLER = """
import os, signal, sys
from sqlalchemy import Engine, event
import ledger.loading.load, ledger.store.recorder
from test_storage import perform
command, *cases = sys.argv[1:]
for case in cases:
    fatal, location = case.split(" ", 1)
    if not os.fork():
        left = [int(fatal)]
        def count(*_):
            left[0] -= 1
            if left[0] == 0:
                os.kill(os.getpid(), signal.SIGKILL)
        for name in ("after_cursor_execute", "commit"):
            event.listen(Engine, name, count)
        perform(location, command)
        os._exit(0)
    print(os.wait()[1])
"""


@contextmanager
def on_each_statement(listener):
    event.listen(Engine, "after_cursor_execute", listener)
    try:
        yield
    finally:
        event.remove(Engine, "after_cursor_execute", listener)


@pytest.mark.parametrize("command", ["first load", "load", "close", "restate"])
def test_a_process_killed_at_any_point_leaves_all_or_nothing(new_location, command):
    finished, victim, statements = new_location(), new_location(), []
    for location in (finished, victim) if command != "first load" else ():
        perform(location, "first load")
        Book(location).close(YEARS[0])
    before = state(victim)
    with on_each_statement(lambda *_: statements.append(1)):
        perform(finished, command)
    points = [*range(3, len(statements) - 1, max(len(statements) // 14, 1)), len(statements) - 1]
    killed = subprocess.run(
        [sys.executable, "-c", KILLER, command, *(f"{point} {victim}" for point in points)],
        env=os.environ | {"PYTHONPATH": os.path.dirname(__file__)},
        capture_output=True,
        text=True,
    )
    assert killed.stdout.split() == ["9"] * len(points), killed.stderr
    assert state(victim) == before  # the log only grows, so a leak at any of the points would still be there
    perform(victim, command)
    assert state(victim) == state(finished) != before


def test_a_failed_write_leaves_nothing(location):
    before = state(location)
    if "://" in location:  # the server reports a full disk as this error, here at the close's last event
        with database(location) as connection:
            body = "BEGIN RAISE EXCEPTION 'No space left on device' USING ERRCODE = 'disk_full'; END"
            connection.execute(f"CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
            when = "WHEN (NEW.event = 'ChangeCommitted')"
            connection.execute(
                f"CREATE TRIGGER full_disk BEFORE INSERT ON trail FOR EACH ROW {when} EXECUTE FUNCTION full_disk()"
            )
    process = spawn(
        location,
        "close",
        "--every",
        "month",
        "--until",
        2025,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
    )
    errors = process.communicate()[1]
    assert process.returncode == 1 and "Nothing was stored" in errors and "Traceback" not in errors
    assert state(location) == before


def test_two_writers_racing_give_exactly_one_close(location):
    with Book(location)._store.write("hold", "tester"):  # both start while the book is held, then race for it
        racers = [spawn(location, "close", YEARS[1]) for _ in range(2)]
        with pytest.raises(subprocess.TimeoutExpired):
            racers[0].wait(3)
    said = [racer.communicate()[1] for racer in racers]
    assert [racer.returncode for racer in racers] == [0, 0] and sum("already closed" in text for text in said) == 1
    assert len(Book(location).trail(event="PeriodClosed")) == 2 and state(location)


def test_a_reader_during_a_close_sees_before_or_after(location):
    seen, busy = [], []

    def look(*_):
        if not busy:
            busy.append(1)
            seen.append(len(Book(location).trail()))
            busy.clear()

    before = len(Book(location).trail())
    with Book(location)._store.read() as earlier, on_each_statement(look):
        Book(location).close(*YEARS[1:])
        assert earlier.connection.exec_driver_sql("SELECT count(*) FROM events").scalar() == before
    assert len(seen) > 20 and set(seen) == {before, len(Book(location).trail())}


def test_reports_need_no_right_to_write(location, monkeypatch):
    expected = rows(Book(location).balances([YEARS[0], "2024-06-30"]))
    if "://" in location:
        role = f"reader_{location[-12:]}"
        with database(location) as connection:
            connection.execute(f"CREATE ROLE {role} LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}")
        reader = Book(location.replace("postgres@", f"{role}@"))
        with pytest.raises(BookError, match="permission denied"):
            reader.close(YEARS[1])
    else:
        reader = Book(location)
        os.chmod(location, 0o444)
        monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anything
    assert rows(reader.balances([YEARS[0], "2024-06-30"])) == expected and len(reader.verify(reperform=True))
    assert not os.path.exists(f"{location}-shm")
