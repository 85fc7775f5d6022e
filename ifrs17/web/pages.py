"""The pages."""

from collections.abc import Callable

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from ifrs17.web.api import TABLES, event_of, figure_of
from ifrs17.web.query import Asked, Look, looking
from ifrs17.web.rendering import Page
from ledger.domain import old_events as events
from ledger.domain.dates import iso
from ledger.domain.errors import BookError
from ledger.measurement.movements import MOVEMENTS
from reports.audit import drilling, trail
from reports.locale import label
from reports.notes import NOTES
from reports.render.layout import title_of

router = APIRouter(include_in_schema=False)
_SHORT = {"opening": "Opening", "closing": "Closing", "new_business": "New business", "estimates": "Estimates"}
_SHORT |= {"finance": "Interest", "csm_recognised": "Released", "take_on": "Take-on", "exchange": "Exchange"}
FIRST_ROWS = 8


def page(path: str) -> Callable[[Callable[[Look], Page]], Callable[[Look], Page]]:
    def register(build: Callable[[Look], Page]) -> Callable[[Look], Page]:
        @router.get(path)
        def get(request: Request, query: Asked) -> HTMLResponse:
            with looking(request, query.model_copy(update={"format": "json"})) as look:
                return build(look).response()

        return build

    return register


def _period(look: Look) -> str:
    return f"{iso(look.start)} to {iso(look.end)}"


def _over_time(p: Page, half: bool = True) -> None:
    for currency, rows in TABLES["over-time"](p.look).groupby("currency"):
        series = {
            "Remaining coverage, without CSM": rows["lrc"] - rows["csm"],
            "CSM": rows["csm"],
            "Incurred claims": rows["lic"],
        }
        p.chart("The liability and its parts", "over-time", "stacked", rows["date"], series, note=currency, half=half)


def _event_link(p: Page) -> Callable[[dict], str]:
    return lambda row: p.link("/event", position=row["position"])


@page("/")
def overview(look: Look) -> Page:
    p = Page(look, "Overview", _period(look))
    look.figures = look.figures.split_by()
    income = {(row["currency"], row["line"]): row["amount"] for row in TABLES["income"](look).to_dict("records")}
    for row in TABLES["balances"](look).to_dict("records"):
        currency = row["currency"]
        tiles = [("balances", line, name, row[line]) for line, name in (("total", "Net liability"), ("csm", "CSM"))]
        for line in ("insurance_revenue", "insurance_service_result", "profit"):
            tiles.append(("profit-or-loss", line, label(line), income.get((currency, line))))
        content = [
            (name, p.style.number(x) or "-", currency, p.figure_link(report, line, currency=currency))
            for report, line, name, x in tiles
        ]
        p.add("tiles", "", content)
    if not p.sections:
        p.add("empty", "", "No group is recognised by this date. Choose a later one, or load and close the book.")
        return p
    _over_time(p)
    for currency, rows in TABLES["csm-walk"](look).groupby("currency"):
        names = [_SHORT.get(line) or label(line) for line in rows["line"]]
        p.chart(
            "CSM of contracts issued", "csm-walk", "waterfall", names, {"CSM": rows["amount"]}, note=currency, half=True
        )
    lines = ("insurance_revenue", "insurance_service_result", "profit", "oci")
    links = {
        x: lambda row, x=x: p.figure_link("profit-or-loss", x, portfolio=row["portfolio"], currency=row["currency"])
        for x in lines
    }
    p.table("Result by portfolio", "results", links=links, most=20)
    losses = {
        "loss_component": lambda row: p.figure_link("balances", "loss_component", path="/entries", group=row["group"])
    }
    p.table("Onerous groups", "onerous", links=losses, empty="No group is onerous.", most=FIRST_ROWS, half=True)
    p.table("Warnings of the close", "warnings", empty="The close gave no warning.", most=FIRST_ROWS, half=True)
    moved = {
        "amount": lambda row: p.figure_link("profit-or-loss", row["movement"], path="/entries", group=row["group"])
    }
    p.table("Largest changes in estimates and markets", "movements", links=moved, most=FIRST_ROWS)
    return p


@page("/statements")
def statements(look: Look) -> Page:
    p = Page(look, "Statements", _period(look))
    p.statements("statements")
    return p


@page("/trial-balance")
def trial_balance(look: Look) -> Page:
    p = Page(look, "Trial balance", _period(look))
    p.statements("trial-balance", linked=False)
    return p


def _note(name: str) -> Callable[[Look], Page]:
    def build(look: Look) -> Page:
        p = Page(look, title_of(name, "en"), _period(look))
        p.statements(f"notes/{name}", linked=name != "sensitivity")
        return p

    return build


for _name in NOTES:
    page(f"/notes/{_name}")(_note(_name))


def _figure_page(look: Look) -> Page:
    report, line, column, start, end = figure_of(look).resolved()
    name = (
        MOVEMENTS[line].description
        if line in MOVEMENTS and label(line) == line
        else label(line).removeprefix("of which ")
    )
    span = f"at {iso(end)}" if report in ("position", "balances") else f"{iso(start)} to {iso(end)}"
    where = (title_of(report, "en"), "" if column in ("", "current", "amount") else label(column), span)
    return Page(look, name[:1].upper() + name[1:], " · ".join(filter(None, where)))


@page("/figure")
def figure(look: Look) -> Page:
    p = _figure_page(look)
    links = {"amount": lambda row: p.link("/entries", everything=True, group=row["group"], page=None)}
    p.table("By group", "figure", links=links, total=True, note="Choose an amount to see its entries")
    return p


@page("/entries")
def entries(look: Look) -> Page:
    p, found = _figure_page(look), TABLES["entries"](look)
    title = f"Entries of {', '.join(look.query.group) or 'all groups'}"
    if len(found):
        columns = ["date", "position", "description", "paragraph", "formula", "currency", "amount"]
        links = dict.fromkeys(("position", "amount"), _event_link(p))
        p.table(
            title, "entries", found[columns], links, total=True, note="Choose an entry to see its workings and inputs"
        )
        return p
    closings = look.figures.view.closings(look.figures.last_close(look.end), look.query.group)
    found_in = [
        (f"The close of {name}, with its input rows", p.link("/event", position=at))
        for name, (at, *_) in closings.items()
    ]
    p.add("links", title, found_in, note="No booked entry makes up this figure: it comes from the standing estimates")
    return p


@page("/event")
def event(look: Look) -> Page:
    found, position = event_of(look), look.query.position or 0
    p = Page(look, found.name, " · ".join(filter(None, (found.group, str(found.date or ""), f"event {position}"))))
    facts = [
        ("recorded", f"{trail.timestamp(found.stamp.recorded_at)} by {found.stamp.recorded_by}"),
        ("release", found.stamp.software),
    ]
    if not isinstance(found.event, events.Measured):
        terms = look.figures.catalogue.groups.get(found.group)
        facts.append(("detail", trail.detail(found, terms.decimals if terms else 2)))
    elif found.event.entries:
        p.table("Entries", "event", most=50)
    p.add("facts", "Workings", drilling.workings(look.figures, found) + facts)
    behind = drilling.inputs_behind(look.figures, position, found)
    for at, source in list(behind.items())[:30]:
        own = at == position
        rows = TABLES["input"](look) if own else drilling.input_rows(look.figures, source, slice(0, FIRST_ROWS))
        title, note = f"Input: {rows.attrs['title']}", "\n".join(rows.attrs["sources"])
        p.table(title, "input", rows, most=None if own else FIRST_ROWS, note=note, position=at)
        if not own:
            p.sections[-1].downloads = {"All rows": p.link("/event", position=at)} | p.sections[-1].downloads
    return p


@page("/groups")
def groups(look: Look) -> Page:
    p = Page(look, "Groups", f"at {iso(look.end)}")
    p.add("search", "", "Search by name")
    columns = ("csm", "loss_component", "lrc", "lic", "total")
    links = {x: lambda row, x=x: p.figure_link("balances", x, path="/entries", group=row["group"]) for x in columns}
    p.table("Balances by group", "groups", links=links)
    return p


@page("/group")
def group(look: Look) -> Page:
    policies = TABLES["policies"](look)
    terms = look.figures.catalogue.terms(look.query.group[0])
    p = Page(look, terms.group, f"{terms.portfolio} · {terms.model} · {label(terms.side)} · {terms.currency}")
    release = TABLES["notes/csm-release"](look)
    _over_time(p, half=bool(len(release)))
    if len(release):
        bands = release.iloc[-1, list(release.columns).index("line") + 1 : -1]
        series = {"CSM": bands.tolist()}
        p.chart(
            "Expected release of the CSM",
            "notes/csm-release",
            "bars",
            list(map(label, bands.index)),
            series,
            note=terms.currency,
            half=True,
        )
    columns = ["date", "csm", "loss_component", "lrc", "lic", "total"]
    links = {x: lambda row, x=x: p.figure_link("balances", x, path="/entries", at=row["date"]) for x in columns[1:]}
    p.table("Balances", "over-time", TABLES["over-time"](look)[columns][::-1], links, most=20)
    p.table("Terms and policies", "policies", policies, most=60)
    found = TABLES["trail"](look)
    p.table("Timeline", "trail", found[["date", "position", "event", "detail"]], {"event": _event_link(p)})
    return p


@page("/trail")
def audit_trail(look: Look) -> Page:
    p = Page(look, "Audit trail", "Every event, oldest first")
    p.add("search", "", "Search by group, event or actor")
    links = dict.fromkeys(("position", "event"), _event_link(p))
    p.table("Events", "trail", TABLES["trail"](look).drop(columns="change"), links, "No event matches.")
    return p


@page("/history")
def history(look: Look) -> Page:
    p = Page(look, "Loads and restatements", "Every command that was stored, latest first")
    links = {
        "command": lambda row: p.link("/change", position=row["position"]),
        "position": lambda row: p.link("/", known_at=row["position"]),
    }
    note = "A command opens what it changed; a position opens the book as known then"
    p.table("Commands", "history", TABLES["history"](look).drop(columns="change"), links, note=note)
    return p


@page("/change")
def change(look: Look) -> Page:
    first = event_of(look).stamp.change
    made = next(x for x in look.figures.view.book.changes if x.first == first)
    p = Page(look, made.command.capitalize(), f"{made.recorded_at:%Y-%m-%d %H:%M:%S} UTC by {made.recorded_by}")
    p.add("links", made.reason, [(f"Its {made.last - made.first + 1:,} events", p.link("/trail", position=first))])
    if made.command in ("restate", "reopen"):
        found = TABLES["diff"](look).drop(columns=["recorded_by", "recorded_at", "reason"])
        p.table("Differences", "diff", found, empty="No reported figure moved.")
    elif made.command == "load":
        rows = TABLES["trail"](look)
        p.table("Inputs", "trail", rows[["position", "group", "event", "detail"]], {"position": _event_link(p)})
    return p


@page("/verify")
def verify(look: Look) -> Page:
    p = Page(look, "Verification", "The whole book as it stands now, checked just now")
    try:
        p.table(
            "Checks",
            "verify",
            note="Keep the seal outside the book: only it can show that the log was cut off or rewritten",
        )
    except BookError as fault:
        p.add("error", "", str(fault))
    return p


@page("/forecast")
def forecast(look: Look) -> Page:
    p = Page(look, "Forecast", "From the last close, if all goes as expected; nothing is booked")
    p.statements("forecast", linked=False)
    return p


@page("/bow-wave")
def bow_wave(look: Look) -> Page:
    p = Page(look, "The bow wave", "VFA groups, every close again under plain coverage units and under the over-return")
    look.figures = look.figures.split_by()
    found = TABLES["bow-wave"](look)
    for currency, rows in found.groupby("currency"):
        results = {
            "Plain units": rows["result_plain"],
            "Over-return": rows["result_over_return"],
            "Local GAAP": rows["local_gaap_result"],
        }
        margins = {"Plain units": rows["csm_plain"], "Over-return": rows["csm_over_return"]}
        for title, series in (("Service result", results), ("CSM", margins)):
            p.chart(title, "bow-wave", "lines", rows["date"], series, note=currency, half=True)
    p.table("By close", "bow-wave", found, empty="The book has no closed VFA group within these filters.")
    return p
