"""Measuring in other processes gives the same postings."""

import multiprocessing
import os
import signal

import pytest
from support.helpers import missing, rows
from support.random_books import END, START, RandomBook

from ifrs17 import Refused
from ledger.domain.notices import on_progress


@pytest.fixture
def books(new_book, monkeypatch):
    """One closed here, and the same inputs not yet closed; each group is a batch of its own."""
    monkeypatch.setattr("ledger.services.measuring.BATCH", 1)
    source, waiting = RandomBook(3), new_book()
    waiting.load(source.tables)
    return source.into(new_book()), waiting, source.closes


def test_worker_processes(books):
    alone, spread, closes = books
    spread.close(*closes, workers=2)
    assert rows(spread.journal(START, END)) == rows(alone.journal(START, END))


def at_third_batch(action):
    seen = []

    def listener(task, done, total):
        seen.append(task)
        if len(seen) == 3:
            action()

    return on_progress.set(listener), seen


def test_a_lost_worker_process_stores_nothing(books):
    _, spread, closes = books
    others = set(multiprocessing.active_children())
    token, _ = at_third_batch(lambda: (set(multiprocessing.active_children()) - others).pop().kill())
    with pytest.raises(Refused, match="worker was lost"):
        spread.close(*closes, workers=2)
    on_progress.reset(token)
    assert spread.trail(event="PeriodClosed").empty


def test_a_dask_cluster_that_loses_a_worker_mid_close(books):
    try:
        from distributed import LocalCluster
    except ImportError:
        missing("Dask")
    alone, spread, closes = books
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        token, seen = at_third_batch(lambda: os.kill(cluster.workers[0].pid, signal.SIGKILL))
        spread.close(*closes, scheduler=cluster.scheduler_address)
        on_progress.reset(token)
    assert len(seen) > 6 and rows(spread.journal(START, END)) == rows(alone.journal(START, END))
