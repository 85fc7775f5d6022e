"""A command is stored whole or not at all, whoever else reads or writes, on SQLite and on PostgreSQL."""

import resource
import subprocess
import sys
from contextlib import contextmanager

import pytest
from sqlalchemy import Engine, event
from support.helpers import ROOT, TESTS, YEARS, python_path, spawn
from support.stored_books import database, perform, state

from ifrs17 import Book

# One interpreter imports everything, then forks a victim for each location; each dies at its own statement.
KILLER = """
import os, signal, sys
from sqlalchemy import Engine, event
import ledger.inputs.reading, ledger.services.load
from support.stored_books import perform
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
        env=python_path(ROOT, TESTS),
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
    with Book(location)._store.write("hold"):  # both start while the book is held, then race for it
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
