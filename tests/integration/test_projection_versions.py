"""A book outlives the release that wrote it: projections come and change, events change shape, and the format rises.

Each `Release` here is the product with one projection more or less, as a later or an earlier release would be.
"""

import json
import logging
import zipfile
from dataclasses import replace

import pytest
from sqlalchemy import BigInteger, Column, Integer, MetaData, Table, Text, make_url, select
from support.helpers import YEARS, group, rows
from support.stored_books import as_role, contents, database

from ifrs17 import Book, BookError, Refused
from ledger.domain.dates import parse_day
from ledger.domain.events import base
from ledger.domain.events.base import Decision, holds
from ledger.domain.events.book import PositionLabelled
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.events.workings.margin import CsmReleaseWorkings
from ledger.domain.movements import MOVEMENTS
from ledger.inputs.tables import TABLES
from ledger.services import close, verify
from ledger.storage import codec, projection_tables, schema
from ledger.storage.projection import Projection
from ledger.storage.store import Store
from projections import PROJECTIONS

# The book's one group expects 900 of premiums and 600 of claims, and releases a third of its CSM each year.
CSM_BY_YEAR = [20_000, 10_000, 0]
FORMAT = schema.LATEST_FORMAT  # of any book that this release has closed
NEXT_FORMAT = FORMAT + 1


def margins(version, format=1):
    """The CSM at each close. Version 2 has a further column."""
    extra = [Column("owner", Text)] * (version - 1)
    table = Table("margins", MetaData(), Column("position", BigInteger), Column("csm", Integer), *extra)

    def fold(events):
        for recorded in events:
            if holds(recorded, PeriodClosed):
                yield (recorded.position, recorded.event.state.balances.get("csm", 0), recorded.group)[: version + 1]

    return Projection(table, version, fold, format)


class Release:
    def __init__(self, location, projection):
        self.projection = projection
        self.store = Store(location, (*PROJECTIONS, projection), "tester")

    def close(self, day, dry_run=False):
        """Returns the margins that the command itself sees, before it commits."""
        with close.close(self.store, close.Calendar([parse_day(day)]), dry_run=dry_run) as closed:
            return self._margins(closed.catalogue.view)

    def margins(self, known_at=None):
        with self.store.read(known_at) as view:
            return self._margins(view)

    def _margins(self, view):
        table = self.projection.table
        return [row.csm for row in view.query(self.projection, select(table).order_by(table.c.position))]

    @property
    def reads_the_stored_table(self):
        with self.store.read() as view:
            return self.projection in view.tables.in_book

    def verify(self):
        return verify.verify(self.store)


def stored_margins(location):
    with database(location) as connection:
        return [csm for (csm,) in connection.execute("SELECT csm FROM margins ORDER BY position")]


def stored_format(location):
    ((format,),) = contents(location)["ifrs17_format"]
    return format


@pytest.fixture(params=["a new projection", "a raised version"])
def later(request, location):
    """A release that finds its table missing, or of the version before."""
    if request.param == "a raised version":
        Release(location, margins(1)).store.rebuild()
    return Release(location, margins(2))


def test_a_reader_folds_in_memory_and_leaves_the_book_untouched(location, later):
    before = contents(location)
    assert later.margins() == CSM_BY_YEAR[:1] and not later.reads_the_stored_table
    assert later.margins(known_at=Book(location).history()["position"][0]) == []
    assert later.verify() and contents(location) == before


def test_a_writer_folds_again_in_its_transaction(location, later):
    assert later.close(YEARS[1]) == CSM_BY_YEAR[:2]
    assert stored_margins(location) == later.margins() == CSM_BY_YEAR[:2] and later.reads_the_stored_table
    assert later.verify() and stored_format(location) == FORMAT


def test_a_dry_run_and_a_refused_command_keep_nothing(location, later):
    before = contents(location)
    assert later.close(YEARS[1], dry_run=True) == CSM_BY_YEAR[:2]
    with pytest.raises(Refused, match="before the last close"):
        later.close("2023-06-30")
    assert contents(location) == before


def test_a_table_that_is_up_to_date_is_followed_and_not_folded_again(location):
    release = Release(location, margins(1))
    release.close(YEARS[1])
    with database(location) as connection:
        connection.execute("UPDATE margins SET csm = csm + 1")
    assert release.close(YEARS[2]) == [20_001, 10_001, 0]
    with pytest.raises(BookError, match="the table margins does not match the log"):
        release.verify()
    release.store.rebuild()
    assert release.margins() == CSM_BY_YEAR


def test_what_a_release_without_the_projection_wrote_in_between_is_caught_up(location):
    release = Release(location, margins(1))
    release.store.rebuild()
    Book(location).close(YEARS[1])
    assert stored_margins(location) == CSM_BY_YEAR[:1]
    assert release.margins() == CSM_BY_YEAR[:2] and release.verify()
    release.close(YEARS[2])
    assert stored_margins(location) == CSM_BY_YEAR and release.verify()


def test_releases_with_two_versions_of_a_table_can_take_turns(location):
    earlier, later = Release(location, margins(1)), Release(location, margins(2))
    later.close(YEARS[1])
    assert earlier.margins() == CSM_BY_YEAR[:2]
    earlier.close(YEARS[2])
    assert earlier.margins() == later.margins() == CSM_BY_YEAR
    assert earlier.reads_the_stored_table and not later.reads_the_stored_table


def test_rebuild_recreates_a_table_that_was_dropped(location):
    release = Release(location, margins(1))
    release.close(YEARS[1])
    with database(location) as connection:
        connection.execute("DROP TABLE margins")
    release.store.rebuild()
    assert stored_margins(location) == CSM_BY_YEAR[:2]


def test_a_reader_who_must_wait_for_a_fold_is_told_how_to_avoid_it(location, later, monkeypatch, caplog):
    monkeypatch.setattr(projection_tables, "SLOW_TO_FOLD", 1)
    with caplog.at_level(logging.INFO, "ifrs17"):
        later.margins()
    assert "`ifrs17 rebuild` stores them" in caplog.text


def test_a_table_that_was_dropped_is_folded_again(location, later):
    later.store.rebuild()
    with database(location) as connection:
        connection.execute("DROP TABLE margins")
    assert later.margins() == CSM_BY_YEAR[:1]
    later.close(YEARS[1])
    assert stored_margins(location) == CSM_BY_YEAR[:2]


# PostgreSQL's privileges

on_postgresql = pytest.mark.parametrize("new_location", ["postgresql"], indirect=True)


@on_postgresql
def test_a_writer_who_may_not_create_tables_still_works(location, later):
    writer = Release(as_role(location, "SELECT, INSERT"), later.projection)
    assert writer.close(YEARS[1]) == writer.margins() == CSM_BY_YEAR[:2]
    assert writer.verify() and not later.reads_the_stored_table
    later.close(YEARS[2])
    assert stored_margins(location) == CSM_BY_YEAR


@on_postgresql
def test_a_writer_who_may_create_tables_never_comes_to_own_one(location, later):
    url = as_role(location, "SELECT, INSERT")
    with database(location) as connection:
        connection.execute(f"GRANT CREATE ON SCHEMA public TO {make_url(url).username}")
    assert Release(url, later.projection).close(YEARS[1]) == CSM_BY_YEAR[:2]
    with database(location) as connection:
        owners = connection.execute("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'public'").fetchall()
    assert len(owners) == 1


@on_postgresql
def test_a_table_that_the_owner_makes_has_the_grants_of_the_log(location, later):
    reader, writer = (Release(as_role(location, grant), later.projection) for grant in ("SELECT", "SELECT, INSERT"))
    later.store.rebuild()
    writer.close(YEARS[1])
    assert stored_margins(location) == reader.margins() == CSM_BY_YEAR[:2] and reader.reads_the_stored_table


@on_postgresql
@pytest.mark.parametrize("table", ["margins", "projection_versions"])
def test_a_role_that_is_denied_a_table_does_without_it(location, table):
    owner = Release(location, margins(1))
    owner.store.rebuild()
    url = as_role(location, "SELECT, INSERT")
    with database(location) as connection:
        connection.execute(f"REVOKE ALL ON {table} FROM {make_url(url).username}")
    denied = Release(url, owner.projection)
    assert denied.close(YEARS[1]) == denied.margins() == owner.margins() == CSM_BY_YEAR[:2]
    assert denied.verify() and owner.verify()


# The format


def test_a_table_of_the_first_release_cannot_change_within_the_first_format():
    postings = next(projection for projection in PROJECTIONS if projection.name == "postings")
    with pytest.raises(ValueError, match="raise its format"):
        Projection(postings.table, 2, postings.fold)


def assert_refused_as_later(location):
    before = contents(location)
    for command in (Book(location).balances, Book(location).rebuild, lambda: Book(location).label("refused")):
        with pytest.raises(
            BookError, match=f"has format {NEXT_FORMAT}, and this release reads format {FORMAT}. Upgrade"
        ):
            command()
    assert contents(location) == before


def test_the_format_rises_with_the_write_of_a_table_that_earlier_releases_would_misread(location, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(schema, "LATEST_FORMAT", NEXT_FORMAT)
        release = Release(location, margins(1, format=NEXT_FORMAT))
        assert release.margins() and release.close(YEARS[1], dry_run=True) and stored_format(location) == FORMAT
        release.close(YEARS[1])
        assert stored_format(location) == NEXT_FORMAT and release.verify()
    assert_refused_as_later(location)


def test_a_raised_version_of_one_of_the_first_releases_tables_is_folded_again(location, monkeypatch):
    monkeypatch.setattr(schema, "LATEST_FORMAT", NEXT_FORMAT)
    table = margins(1).table.to_metadata(MetaData(), name="trail")
    release = Release(location, Projection(table, 2, margins(1).fold, format=NEXT_FORMAT))
    release.store.projections = [kept for kept in release.store.projections if kept.name != "trail" or kept.version > 1]
    assert release.margins() == CSM_BY_YEAR[:1] and stored_format(location) == FORMAT
    assert release.close(YEARS[1]) == release.margins() == CSM_BY_YEAR[:2]
    assert release.reads_the_stored_table and stored_format(location) == NEXT_FORMAT


def test_the_format_rises_with_the_first_event_that_needs_it_and_goes_into_the_archive(location, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(schema, "LATEST_FORMAT", NEXT_FORMAT)
        patch.setattr(PositionLabelled, "FORMAT", NEXT_FORMAT)
        Book(location).close(YEARS[1])
        assert stored_format(location) == FORMAT
        Book(location).label("signed")
        Book(location).close(YEARS[2])
        Book(location).backup(tmp_path / "later.zip")
        Book(tmp_path / "restored.db").restore(tmp_path / "later.zip")
    assert json.loads(zipfile.Path(tmp_path / "later.zip", "manifest.json").read_text())["format"] == NEXT_FORMAT
    assert_refused_as_later(location)
    assert_refused_as_later(str(tmp_path / "restored.db"))
    with pytest.raises(Refused, match=f"has format {NEXT_FORMAT}, and this release reads {FORMAT}"):
        Book(tmp_path / "refused.db").restore(tmp_path / "later.zip")


def test_the_format_rises_with_the_first_entry_for_a_later_movement(location, monkeypatch):
    monkeypatch.setattr(schema, "LATEST_FORMAT", NEXT_FORMAT)
    monkeypatch.setitem(MOVEMENTS, "goodwill", replace(MOVEMENTS["goodwill"], format=NEXT_FORMAT))
    Book(location).close(YEARS[1])
    assert stored_format(location) == FORMAT
    monkeypatch.setitem(MOVEMENTS, "csm_release", replace(MOVEMENTS["csm_release"], format=NEXT_FORMAT))
    Book(location).close(YEARS[2])
    assert stored_format(location) == NEXT_FORMAT


def test_the_format_rises_with_the_first_later_workings(location, monkeypatch):
    monkeypatch.setattr(schema, "LATEST_FORMAT", NEXT_FORMAT)
    monkeypatch.setattr(CsmReleaseWorkings, "FORMAT", NEXT_FORMAT)
    Book(location).close(YEARS[1])
    assert stored_format(location) == NEXT_FORMAT


def test_the_format_rises_when_a_later_column_is_first_filled_in(location, monkeypatch):
    groups = TABLES["groups"]
    columns = tuple(
        replace(column, format=NEXT_FORMAT) if column.name == "cohort" else column for column in groups.columns
    )
    monkeypatch.setattr(schema, "LATEST_FORMAT", NEXT_FORMAT)
    monkeypatch.setitem(TABLES, "groups", replace(groups, columns=columns))
    later_cover = {"recognition_date": "2025-01-01"}
    Book(location).load(groups=group("Blank", cohort="", **later_cover))
    assert stored_format(location) == FORMAT
    Book(location).load(groups=group("Filled", cohort="2025", **later_cover))
    assert stored_format(location) == NEXT_FORMAT


# Events of an earlier shape


def test_old_events_are_upcast_as_they_are_read_and_old_seals_verify(location, monkeypatch):
    """A later release adds a field without a default to an event, so it gives the event a new topic."""
    book = Book(location)
    position = book.label("signed")
    seal, figures, log = book.verify()["detail"].iloc[-1], rows(book.balances()), contents(location)["events"]

    def approve(fields):
        return fields | {"approved_by": "nobody"}

    later_event = type("PositionLabelled", (PositionLabelled,), {"__annotations__": {"approved_by": str}})
    later_event.TOPIC = "position-labelled.2"
    monkeypatch.setitem(base.BY_TOPIC, later_event.TOPIC, later_event)
    monkeypatch.delitem(base.BY_TOPIC, PositionLabelled.TOPIC)
    monkeypatch.setitem(codec.UPCASTERS, PositionLabelled.TOPIC, codec.Upcaster(later_event.TOPIC, approve))

    store = Store(location, PROJECTIONS, "tester")
    with store.write("label") as transaction:
        transaction.record_for_book(Decision([later_event(label="approved", position=position, approved_by="board")]))
    with store.read() as view:
        labels = [recorded.event for recorded in view.log.events_from(1, view.position) if holds(recorded, later_event)]
    assert [(event.label, event.approved_by) for event in labels] == [("signed", "nobody"), ("approved", "board")]
    book.verify(seal=seal, reperform=True)
    assert rows(book.balances(known_at="signed")) == figures and log <= contents(location)["events"]
