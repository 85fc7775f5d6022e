"""The sections that go through the command line and the web view, and the calculations that need no book."""

import io
import json
import re
import shlex
from html import unescape
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
import typer
from typer.testing import CliRunner

import ifrs17
from compatibility.sections import NOTES
from compatibility.transcript import lines_of
from ifrs17.cli import app

PROGRESS = re.compile(r"[^:]+: [\d,]+( of [\d,]+)?")  # shown only where the work happens to take over a second
TABLES = {
    "points.csv": "group,term,initial_premium,premium,premium_years,guaranteed_rate,target_rate,charges,expenses,"
    "death_rate,lapse_rate\nA,6,10000,1000,3,0.01,0.015,0.006,0.003,0.01,0.05\nB,4,5000,0,0,0,0.02,0.01,0.002,0,0.1\n",
    "curve.csv": "term,rate\n1,0.02\n10,0.03\n",
    "credited.csv": "year,credited\n1,20\n2,40\n3,20\n",
    "benefits.csv": "year,benefits\n1,100\n2,90\n5,80\n9,70\n12,300\n",
    "guarantees.csv": "guarantee,provisions,net_provisions,capital_at_risk,term,investment_risk,premium_method,"
    "claims_method\neuro,1000,700,10000,4,,,\nunit_linked,1000,,,,yes,,\ndisability,,,,,,3,5\n",
    "rates.csv": "year,interest_rate,asset_return,mortality_rate\n1,0.5%,4%,1%\n2,1.5%,,\n3,3%,,\n4,7%,,\n",
}


def run(transcript, command, location="book.db"):
    transcript.write(f"$ ifrs17 {command}")
    environment = {"IFRS17_BOOK": location, "IFRS17_ACTOR": "recorder"}
    with transcript.deaf():
        result = CliRunner().invoke(
            app, shlex.split(command), env=environment, catch_exceptions=False, prog_name="ifrs17", terminal_width=100
        )
    transcript.write(*result.stdout.splitlines())
    transcript.write(*(f"stderr: {line}" for line in result.stderr.splitlines() if not PROGRESS.fullmatch(line)))
    transcript.write(f"exit status {result.exit_code}")


def command_line(subject):
    period = f"--from {subject.first} --to {subject.middle}"
    group = f"--group {shlex.quote(subject.groups[0])}"
    translate = "--translate" if subject.translated else ""
    ahead = f"--to {subject.last.year + 1} --every year"
    commands = [
        *("status", "history", "batches", "verify", "balances", "income", "trial-balance", "statements"),
        f"balances --at {subject.between} --at {subject.last} --by group --by model --scale thousands",
        f"balances --at {subject.between} --booked --format json",
        f"balances --tag region=North {translate} --format csv",
        f"income {period} --every close --by portfolio --language fr",
        f"statements {period} --language fr --scale thousands {translate}",
        *(f"disclose {note} {period}" for note in NOTES),
        f"disclose lrc-lic {period} --language fr --format csv",
        f"journal {period} {group}",
        f"journal {period} --summarise --format hledger",
        f"explain csm --at {subject.middle} {group}",
        f"trail {group} --to {subject.middle}",
        f"diff {subject.book.history()['position'][0]} {group}",
        f"forecast {ahead} {group}",
        f"forecast {ahead} {group} --balances",
        f"what-if {ahead} {group} --claims 10% --rates 50",
        f"bow-wave {ahead} {group}",
        f"eligibility {ahead} --model PAA",
        f"loss-ratio --at {subject.closes[0]}",
        f"close {subject.last.year + 1}-12-31 --dry-run --by model",
        "reopen --dry-run",
        *("balances --group Nobody", "balances --by colour", "balances --at 31/31/2024", "disclose lrc"),
        *("balances --known-at never", f"close {subject.first}", "income --from 2025 --to 2024", "label 2024"),
    ]
    for command in commands:
        run(subject.transcript, command)


def web_view(subject):
    from fastapi.testclient import TestClient

    from ifrs17.web import create_app

    client = TestClient(create_app(subject.book), base_url="http://localhost")
    transcript = subject.transcript

    def get(address):
        with transcript.deaf():
            response = client.get(address)
        kind = response.headers["content-type"]
        transcript.write(f"GET {address}", f"{response.status_code} {kind}")
        if "json" in kind:
            transcript.write(*json.dumps(response.json(), ensure_ascii=False).replace("}, {", "},\n{").split("\n"))
        else:
            transcript.write(*lines_of(response.content))
        return response

    period = {"from": subject.first, "at": subject.middle}
    released = subject.book.trail(event="Recognised")["position"][0]
    received = subject.book.trail(event="InputReceived")["position"].iloc[-1]
    figure = period | {"report": "profit-or-loss", "line": "insurance_revenue"}
    queries = dict.fromkeys(("figure", "entries"), figure)
    queries |= dict.fromkeys(("group", "policies"), {"group": subject.groups[0]})
    queries |= dict.fromkeys(("input", "diff", "change"), {"position": received})
    queries |= dict.fromkeys(("forecast", "bow-wave"), {"to": subject.last.year + 1, **subject.projectable})
    queries["event"] = {"position": released}
    routes = [path for path in get("/openapi.json").json()["paths"] if path.startswith("/api/")]
    pages = ["/", "/statements", "/trial-balance", *(f"/notes/{note}" for note in NOTES), "/figure", "/entries"]
    pages += ["/event", "/groups", "/group", "/trail", "/history", "/change", "/verify", "/forecast", "/bow-wave"]
    for path in routes + pages:
        page = get(f"{path}?{urlencode(queries.get(path.rpartition('/')[2], period), doseq=True)}")
        figures = re.findall(r'href="(/figure\?[^"]+)"', page.text) if path in pages else []
        for link in figures[len(figures) // 2 :][:1]:
            get(unescape(link))
            get(unescape(link).replace("/figure", "/api/entries"))
    for address in (
        *(f"/event?position={received}", "/trail?page=2&search=csm", "/groups?search=e", "/api/balances?format=csv"),
        *("/api/income?format=xlsx&scale=thousands", f"/?at={subject.between}&translate=true", "/nowhere"),
        *("/api/balances?group=Nobody", "/api/balances?page=0", "/api/policies", "/statements?known_at=never"),
    ):
        get(address)


def help_texts(transcript):
    run(transcript, "--help")
    for name in typer.main.get_command(app).commands:
        run(transcript, f"{name} --help")
    transcript.call(ifrs17.Book.template, "template.xlsx")
    transcript.write(*lines_of(Path("template.xlsx").read_bytes()))


def actuarial(transcript):
    for name, text in TABLES.items():
        Path(name).write_text(text)
    ask = transcript.call
    ask(ifrs17.project_savings, "points.csv", "2023-01-01", 0.025)
    ask(ifrs17.project_savings, "points.csv", "2023-01-01", "curve.csv", risk_premium=0.01, volatility=0.05, seed=3)
    excluded = {"pre_allocated": 8, "falling_due": 7, "guaranteed_use": 5}
    ask(ifrs17.surplus_funds, 100, method="full", schedule="credited.csv", exit_rate=0.1, curve=0.01, **excluded)
    ask(ifrs17.surplus_funds, 100, method="simplified", schedule="benefits.csv", curve="curve.csv", **excluded)
    ask(ifrs17.surplus_funds, 90, method="full", schedule="credited.csv", exit_rate=0.1, curve=0.01)
    ask(ifrs17.frps_margin, "guarantees.csv", {"capital_to_5_years": 0.003})
    ask(ifrs17.frps_stresses, pd.read_csv(io.StringIO(TABLES["rates.csv"]), dtype=str, keep_default_na=False))
    ask(ifrs17.frps_add_on, [0, 50, 90, 100])
    for command in (
        "project-savings points.csv --at 2023-01-01 --curve 2% --volatility 4% --scenarios 200 --into projected",
        "surplus-funds 100 --method flat-2019 --falling-due 20",
        *("frps-margin guarantees.csv", "frps-stresses rates.csv", "frps-add-on 0 50 90 100"),
    ):
        run(transcript, command)
