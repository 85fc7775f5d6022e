"""The questions that are put to every recorded book, one function for each section of its record."""

import datetime as dt
import json
import re
import sqlite3
from collections import defaultdict
from contextlib import closing
from pathlib import Path

import pandas as pd

from compatibility.transcript import lines_of

DAY = dt.timedelta(days=1)
NOTES = (
    *("lrc-lic", "components", "revenue", "new-business", "csm-release", "acquisition-assets", "finance"),
    *("transition", "curves", "claims-development", "maturity", "analysis-of-change", "sensitivity"),
)
LAYOUT = """delimiter = ";"
decimal = ","
date = "%d.%m.%Y"
[columns]
Entry = "{entry}/{line}"
Date = "{date}"
Account = "{account}"
Amount = "{side} {absolute} {currency}"
Text = "{description} of {group} ({position})"
"""
# Where a general ledger's file holds the day on which an entry was recorded: its separator, and the field's number.
RECORDING_DAYS = {"fec": ("\t", 15), "oracle": (",", 6)}


class Subject:
    """A closed book, and the dates and names to ask it about."""

    def __init__(self, book, transcript):
        self.book, self.transcript, self.ask = book, transcript, transcript.call
        states = [(topic, state) for _, _, _, topic, state, _ in stored_events(book.location)]
        closed = {json.loads(state)["date"] for topic, state in states if topic == "book-closed.1"}
        self.closes = sorted(map(dt.date.fromisoformat, closed))
        self.first, self.last = dt.date(2022, 1, 1), self.closes[-1]
        self.middle = self.closes[(len(self.closes) - 1) // 2]
        self.between = self.last - (self.last - self.closes[-2:][0]) // 2 - DAY
        owners = defaultdict(set)
        for received in (json.loads(state) for topic, state in states if topic == "input-received.1"):
            owners[received["table"]].add(received.get("group"))
        self.groups = sorted(owners["groups"])
        self.translated = {"translate": True} if "fx" in owners else {}
        self.labelled = {"known_at": "first-report"} if "position-labelled.1" in dict(states) else {}
        self.projectable = {}
        if "valuations" in owners:
            self.projectable = {"group": sorted(set(self.groups) - owners["valuations"])}


def stored_events(location):
    with closing(sqlite3.connect(location)) as database:
        query = "SELECT id, hex(originator_id), originator_version, topic, state, hex(hash) FROM events ORDER BY id"
        return database.execute(query).fetchall()


def events(book, transcript):
    rows = stored_events(book.location)
    for position, aggregate, version, topic, state, _ in rows:
        transcript.write(f"{position} {aggregate[:8]}:{version} {topic} {state.decode()}")
        for digest in re.findall(r'"DataFrame[^"]*","","(\w{64})"', state.decode()):
            transcript.masks |= {digest[:length]: "<frame>" for length in (64, 12, 8)}
    transcript.call(book.history)


def journal(subject):
    book, ask = subject.book, subject.ask
    ask(book.journal, subject.first, subject.last)
    ask(book.journal, subject.first, subject.last, summarise=True, **subject.translated)
    ask(book.journal, subject.middle, subject.middle, by="portfolio", **subject.translated, **subject.labelled)


def _without_recording_day(separator, field):
    def show(data):
        rows = [line.split(separator) for line in lines_of(data)]
        for row in rows:
            if len(row) > field:
                row[field] = re.sub(r"\d{4}/?\d\d/?\d\d", "<day>", row[field])
        return [separator.join(row) for row in rows]

    return show


def general_ledger(subject):
    book, ask = subject.book, subject.ask
    Path("layout.toml").write_text(LAYOUT)
    for format in ("csv", "json", "fec", "oracle", "dynamics", "beancount", "hledger", "custom"):
        options = {"format": format, **subject.translated}
        if format in RECORDING_DAYS:
            options["shown_as"] = _without_recording_day(*RECORDING_DAYS[format])
        if format == "oracle":
            options["settings"] = {"ledger_id": "17", "width": "94"}
        if format == "custom":
            options["layout"] = "layout.toml"
        ask(book.journal_file, subject.middle, subject.middle, **options)
        ask(book.journal_file, subject.last, subject.last, summarise=True, **options)
    ask(book.journal_file, subject.last, subject.last, format="xlsx", summarise=True)
    ask(book.journal_file, subject.last, subject.last, format="beancount")
    batches = ask(book.batches)
    for batch in batches["batch"]:
        ask(book.export, f"again-{batch}", batch=batch)
        subject.transcript.write(*lines_of(Path(f"again-{batch}").read_bytes()))
    currency = book.balances()["currency"][0]
    theirs = pd.DataFrame({"account": ["cash", "4010", "9999"], "currency": currency, "balance": [100, 200, 300]})
    ask(book.reconcile, theirs, subject.middle)
    ask(book.reconcile, theirs, subject.last, subject.middle + DAY)


def balances(subject):
    book, ask = subject.book, subject.ask
    ask(book.balances)
    ask(book.balances, subject.closes, by="group")
    ask(book.balances, [subject.first, subject.closes[0] - DAY], by="group")
    ask(book.balances, subject.between, by="group")
    ask(book.balances, subject.between, by=["portfolio", "model"], booked=True)
    ask(book.balances, subject.last + 45 * DAY, by=["side", "cohort"], **subject.translated)
    ask(book.balances, subject.closes, by=["profitability", "transition"], translate=True)
    ask(book.balances, subject.middle, by="tag.region", side="issued", **subject.labelled)
    ask(book.balances, subject.middle, tags={"region": "North"})


def income(subject):
    book, ask = subject.book, subject.ask
    ask(book.income)
    ask(book.income, subject.first, subject.last, every="close", by="group")
    ask(book.income, subject.middle + DAY, subject.between, by="model", **subject.translated)
    ask(book.income, subject.first, subject.last, every="year", booked=True, **subject.translated)
    ask(book.income, subject.first, subject.middle, by="portfolio", **subject.labelled)


def statements(subject):
    book, ask = subject.book, subject.ask
    ask(book.trial_balance)
    ask(book.trial_balance, subject.between, subject.middle + DAY, by="portfolio", **subject.translated)
    ask(book.statements)
    ask(book.statements, subject.first, subject.middle, by="portfolio", **subject.translated)


def notes(subject):
    book, ask = subject.book, subject.ask
    for note in NOTES:
        chosen = subject.projectable if note == "sensitivity" else {}
        ask(book.disclose, note, subject.first, subject.middle, **chosen)
        if note != "sensitivity":
            ask(book.disclose, note, subject.middle + DAY, subject.last, by="portfolio", **subject.translated)
    for note in ("lrc-lic", "components", "csm-release", "maturity"):
        ask(book.disclose, note, subject.closes[0] + DAY, subject.between, side="issued")


def explanations(subject):
    book, ask = subject.book, subject.ask
    ask(book.explain, "total", at=subject.middle)
    ask(book.explain, "profit", subject.middle + DAY, subject.last, **subject.translated)
    for line in ("csm", "loss_component", "lic", "insurance_revenue", "csm_release", "insurance_finance", "oci"):
        ask(book.explain, line, at=subject.middle, group=subject.groups[0])
    ask(book.explain, "insurance_revenue", subject.first, subject.between, group=subject.groups[-1])
    ask(book.explain, "csm_relaese")


def trail(subject):
    book, ask = subject.book, subject.ask
    ask(book.trail)
    ask(book.trail, subject.groups[0], start=subject.middle, end=subject.last, limit=20, offset=3)
    ask(book.trail, event="CsmReleased", actor="recorder", **subject.labelled)
    ask(book.trail, search="closed", limit=10)
    positions = list(book.history()["position"])
    ask(book.trail, load=positions[-1], limit=30)
    ask(book.diff, positions[0])
    if subject.labelled:
        ask(book.diff, "first-report", "corrected", by="portfolio", **subject.translated)


def inputs(subject):
    book, ask = subject.book, subject.ask
    ask(book.status)
    ask(book.status, subject.last + 400 * DAY, **subject.labelled)
    ask(book.inputs)
    ask(book.inputs, subject.closes[0], **subject.labelled)


def outlook(subject):
    book, ask = subject.book, subject.ask
    chosen = subject.projectable | subject.labelled
    horizon = (2024 if subject.labelled else subject.last.year) + 2
    ask(book.forecast, horizon, every="year", by="group", **chosen)
    ask(book.forecast, horizon, balances=True, by="model", **subject.translated, **chosen)
    shocks = {"rates": 75, "claims": 0.1, "expenses": -0.05, "premiums": 0.02, "underlying": -0.15}
    ask(book.what_if, horizon, every="year", by="group", **shocks, **chosen)
    ask(book.what_if, policy={"ra_interest": "yes"}, group=subject.groups[0])
    ask(book.bow_wave, horizon, every="year", rates=-25, **chosen)
    ask(book.eligibility, horizon, every="year", **chosen)
    ask(book.loss_ratio, subject.closes[0], by="group")
    ask(book.loss_ratio, subject.middle, **subject.translated)
    plan = pd.DataFrame(
        [{"group": subject.groups[0], "date": subject.last + DAY, "kind": "other_expense", "amount": 7}]
    )
    ask(book.forecast, subject.last.year + 1, plan={"actuals": plan}, group=subject.groups[0])


def verification(subject):
    subject.ask(subject.book.verify)
    subject.ask(subject.book.verify, reperform=True)
    subject.ask(subject.book.rebuild)
    subject.ask(subject.book.balances, by="group")


def pack(subject):
    subject.ask(subject.book.pack, subject.first, subject.middle, **subject.translated)


def french_pack(subject):
    options = {"language": "fr", "scale": "thousands", "by": "model", **subject.projectable}
    subject.ask(subject.book.pack, subject.middle + DAY, subject.last, **options)


REPORTS = (
    *(journal, general_ledger, balances, income, statements, notes, explanations, trail, inputs, outlook),
    *(pack, french_pack, verification),
)
