"""Speed and memory, of whole processes, as ratios within one run. `make bench ONLY="floor history"` runs some parts.

REPEATS sets how many runs each median is of. PostgreSQL is measured
where IFRS17_TEST_POSTGRES names a server. Peak memory needs Linux.
"""

import contextlib
import itertools
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
SOURCE = [HERE.parent / package for package in ("ifrs17", "ledger", "projections", "reports")]
FIRST_RELEASE = "c6ec873"
IFRS17 = [sys.executable, "-m", "ifrs17"]
FOLDER = Path(tempfile.mkdtemp())
NUMBERS = itertools.count()
REPEATS = int(os.environ.get("REPEATS", 3))


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(*command: object) -> Cost:
    with tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            sys.exit(f"{command} failed: {errors.read().decode()[-2000:]}")
        return Cost(time.perf_counter() - began, usage.ru_maxrss / 1024)


def ifrs17(book: object, *words: object) -> Cost:
    return cost(*IFRS17, "--book", book, *words)


def median(measure: Callable[[], Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*(measure() for _ in range(REPEATS)), strict=True)))


def say(what: str, figure: str, target: str = "") -> None:
    print(f"| {what} | {figure} | {target} |", flush=True)


def ratio(what: str, ours: Cost, other: Cost, target: str = "") -> None:
    say(what, f"{ours.seconds:.2f} s / {other.seconds:.2f} s = **{ours.seconds / other.seconds:.2f}**", target)


def new_path(suffix: str = ".db") -> Path:
    return FOLDER / f"{next(NUMBERS)}{suffix}"


def generate(function: str, path: Path, *arguments: object) -> Path:
    """In a process of its own: a child's peak memory would otherwise start from this one's."""
    code = f"import inputs, pathlib; inputs.{function}(pathlib.Path({str(path)!r}), *{arguments!r})"
    subprocess.run([sys.executable, "-c", code], cwd=HERE, check=True)
    return path


@cache
def inputs(groups: int, months: int = 600, quarters: int = 1, suffix: str = "parquet") -> Path:
    return generate("write_book", new_path(""), groups, months, quarters, suffix)


def copy_of(book: Path) -> Path:
    return shutil.copy(book, FOLDER / "copy.db")


def load_and_close(folder: Path, book: object = None, day: str = "2023-03-31") -> Cost:
    path = book or new_path()
    parts = ifrs17(path, "load", folder), ifrs17(path, "close", day)
    if not book:
        os.remove(path)
    return Cost(sum(part.seconds for part in parts), max(part.megabytes for part in parts))


@cache
def ours(groups: int, months: int = 600) -> Cost:
    return median(lambda: load_and_close(inputs(groups, months)))


@cache
def least(groups: int) -> Cost:
    def once() -> Cost:
        found = cost(sys.executable, HERE / "floor.py", inputs(groups) / "cashflows.parquet", path := new_path())
        os.remove(path)
        return found

    return median(once)


def floor() -> None:
    say("`load` + `close`, 1,000 groups", f"{ours(1000).seconds:.2f} s, peak {ours(1000).megabytes:,.0f} MB")
    for groups in (2000, 10_000):
        ratio(f"`load` + `close`, {groups:,} groups / the floor", ours(groups), least(groups), "at most 5")
    say("Peak memory, 10,000 groups", f"**{ours(10_000).megabytes:,.0f} MB**", "under 2 GB")
    load_and_close(inputs(2000, quarters=2), book := new_path())
    later = generate("write_estimates", FOLDER / "cashflows_later.parquet", 2000, 600, 6)
    ratio(
        "A later close with a new estimate, 2,000 groups / the floor",
        median(lambda: load_and_close(later, copy_of(book), "2023-06-30")),
        least(2000),
    )


def release() -> None:
    """Beside the first release. The two take turns, so that a change in the machine's speed falls on both."""
    first = new_path("")
    first.mkdir()
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=HERE.parent)
    subprocess.run(["tar", "-x", "-C", first], input=archive, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", first, *SOURCE], check=True)
    # It needs eventsourcing's adapter for SQLAlchemy, which this release does without.
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", first]
    subprocess.run([*pip, "eventsourcing-sqlalchemy==1.0.1", "sqlalchemy-utils"], check=True)

    def compare(what: str, measure: Callable[[Path], Cost], folder: Path) -> None:
        def from_tree(tree: Path) -> Cost:
            with contextlib.chdir(tree):  # `python -m` looks here first
                return measure(folder)

        turns = [(from_tree(HERE.parent), from_tree(first)) for _ in range(REPEATS)]
        now, before = (statistics.median_low(costs) for costs in zip(*turns, strict=True))
        ratio(f"{what} / the first release", now, before, "at most 1.1")

    def load(folder: Path) -> Cost:
        found = ifrs17(path := new_path(), "load", folder)
        os.remove(path)
        return found

    for groups in (15, 2000, 10_000):
        compare(f"`load` + `close`, {groups:,} groups", load_and_close, inputs(groups))
    compare("`load`, 10,000 groups from `.parquet`", load, inputs(10_000))
    compare("`load`, 1,000 groups from `.csv`", load, inputs(1000, suffix="csv"))


def postgres() -> None:
    if not (server := os.environ.get("IFRS17_TEST_POSTGRES")):
        return say("PostgreSQL", "not measured: IFRS17_TEST_POSTGRES is not set")
    import psycopg

    with psycopg.connect(server, autocommit=True) as admin:

        def once() -> Cost:
            admin.execute(f"CREATE DATABASE {(name := f'ifrs17_bench_{uuid.uuid4().hex}')}")
            try:
                return load_and_close(inputs(2000), f"{server.rpartition('/')[0]}/{name}")
            finally:
                admin.execute(f"DROP DATABASE {name}")

        return ratio("On PostgreSQL, 2,000 groups / the floor", median(once), least(2000))


def scaling() -> None:
    ratio("10,000 groups / 1,000", ours(10_000), ours(1000), "at most 12")
    ratio("600 months / 60, 2,000 groups", ours(2000), ours(2000, 60), "at most 12")
    folders = [generate("write_contracts", new_path(""), count) for count in (1_000_000, 100_000)]
    many, few = (median(lambda folder=folder: load_and_close(folder, day="2023-12-31")) for folder in folders)
    ratio(f"A million PAA contracts (peak {many.megabytes:,.0f} MB) / 100,000", many, few, "at most 12")


def reading() -> None:
    text, typed = (
        median(lambda s=suffix: ifrs17(new_path(), "load", inputs(1000, suffix=s))) for suffix in ("csv", "parquet")
    )
    ratio("`load` of 3.6 million rows, CSV / Parquet", text, typed, "at most 2")
    libraries = "eventsourcing.application, sqlalchemy, pandas, pyarrow, pydantic, typer, rich, xlsxwriter, babel"
    importing = median(lambda: cost(sys.executable, "-c", f"import {libraries}"))
    ratio("`--help` / importing the dependencies", median(lambda: cost(*IFRS17, "--help")), importing, "under 0.25")


def history() -> None:
    book, small = new_path(), new_path()
    ifrs17(book, "load", inputs(1000, quarters=20))
    ifrs17(book, "close", "2023Q1")
    second = median(lambda: ifrs17(book, "close", "2023Q2", "--dry-run"))
    ifrs17(book, "close", "--every", "quarter", "--until", "2027Q3")
    ifrs17(book, "label", "earlier")
    ratio(
        "The 20th close / the 2nd, 1,000 groups",
        median(lambda: ifrs17(book, "close", "2027Q4", "--dry-run")),
        second,
        "at most 1.3",
    )
    ifrs17(book, "close", "2027Q4")
    rebuild = median(lambda: ifrs17(book, "rebuild"))
    start_up = median(
        lambda: cost(sys.executable, "-c", "import gc; gc.disable(); import ifrs17.cli, ifrs17.book; gc.freeze()")
    )
    for words in (["balances", "--at", "2025Q2"], ["income", "--from", "2025Q1", "--to", "2025Q2"]):
        for known in ([], ["--known-at", "earlier"]):
            report = median(lambda given=words + known: ifrs17(book, *given, "--by", "group", "--format", "csv"))
            net = (report.seconds - start_up.seconds) / (rebuild.seconds - start_up.seconds)
            what = f"`{' '.join(words[:1] + known[:1])}` at a past close / `rebuild` ({net:.2f} without start-up)"
            ratio(what, report, rebuild, "under 0.1")
    say("Start-up: Python, NumPy, SQLAlchemy, pydantic and the ledger", f"{start_up.seconds:.2f} s")
    ifrs17(small, "load", inputs(10, quarters=20))
    ifrs17(small, "close", "--every", "quarter", "--until", "2027Q4")
    (fix := FOLDER / "actuals_fix.csv").write_text("group,date,kind,amount\nG00003,2023-02-15,claim,70\n")
    restated = [median(lambda b=b: ifrs17(b, "restate", fix, "--reason", "late", "--dry-run")) for b in (book, small)]
    ratio("`restate` of one group's 20 closes, among 1,000 groups / among 10", *restated, "about 1")
    _pages(book)


def _pages(book: Path) -> None:
    server = subprocess.Popen([*IFRS17, "--book", book, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True)
    address = re.search(r"http://\S+/", server.stderr.readline())[0]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def fetch(path: str) -> Cost:
        began = time.perf_counter()
        opener.open(address + path).read()
        return Cost(time.perf_counter() - began, 0)

    notes = "lrc-lic components revenue new-business finance transition analysis-of-change"
    notes += " csm-release maturity claims-development"
    paths = ["", "statements", "trial-balance", "groups", "group?group=G00003", "trail?page=900", "history"]
    paths += ["figure?report=profit-or-loss&line=profit", *(f"notes/{name}" for name in notes.split())]
    try:
        times = {path or "overview": median(lambda path=path: fetch(path)).seconds for path in paths}
        what_if = fetch("notes/sensitivity").seconds
    finally:
        server.terminate()
    slowest = ", ".join(
        f"{name.partition('?')[0]} {times[name]:.2f} s" for name in sorted(times, key=times.get)[::-1][:3]
    )
    say(
        f"{len(times)} web pages at the 20th close",
        f"median **{statistics.median(times.values()):.2f} s**; {slowest}",
        "well under 1 s",
    )
    say("The sensitivity page, which measures the close six times", f"{what_if:.1f} s")


def workers() -> None:
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for groups in (2000, 10_000):
            ifrs17(book := new_path(), "load", inputs(groups))
            alone = median(lambda b=book: ifrs17(b, "close", "2023Q1", "--dry-run"))
            for name, words in (
                ("`--workers 2`", ["--workers", 2]),
                ("Dask, 2 local workers,", ["--scheduler", cluster.scheduler_address]),
            ):
                ratio(
                    f"`close` with {name} / alone, {groups:,} groups",
                    median(lambda b=book, w=words: ifrs17(b, "close", "2023Q1", "--dry-run", *w)),
                    alone,
                )


PARTS = {part.__name__: part for part in (floor, release, postgres, scaling, reading, history, workers)}

if __name__ == "__main__":
    print("| what | measured | target |\n|---|---|---|")
    try:
        for name in sys.argv[1:] or PARTS:
            PARTS[name]()
    finally:
        shutil.rmtree(FOLDER)
