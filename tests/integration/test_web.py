"""The web view: through HTTP, and in Chromium against a running server."""

import csv
import io
import re
import shutil
from decimal import Decimal

import openpyxl
import pytest
from fastapi.testclient import TestClient
from support.helpers import YEARS, actuals, estimate, group, missing, rows, run, spawn

from ifrs17 import Book
from ifrs17.web import create_app
from ifrs17.web.tables import TABLES
from reports.notes import NOTES

HTML_NAME = "<img src=x onerror=\"document.title='run'\"> & </script>/?#"


@pytest.fixture(scope="module")
def client(sample):
    return TestClient(create_app(sample), "http://localhost")


def links(html, path):
    return [link.replace("&amp;", "&") for link in re.findall(rf'href="({path}\?[^"]*)"', html)]


PAGES = ["/", "/statements", "/trial-balance", "/groups", "/group?group=Property+2024", "/trail?search=csm&page=2"]
PAGES += ["/history", "/change?position=5", "/verify", "/event?position=20", "/bow-wave", "/forecast"]
PAGES += ["/ratios?by=portfolio", "/premiums-due", "/reinsurers"]


@pytest.mark.parametrize("path", PAGES + [f"/notes/{name}" for name in NOTES])
def test_every_page_has_both_controls_and_its_downloads_work(client, path):
    page = client.get(path)
    assert page.status_code == 200 and 'name="at"' in page.text and 'name="known_at"' in page.text
    assert (
        not re.search(r'(src|href)="(https?:)?//', page.text)
        and "default-src 'none'" in page.headers["content-security-policy"]
    )
    for link in [x for x in links(page.text, "/api/[a-z/-]+") if "/journal" not in x][:4]:
        download = client.get(link)
        assert download.status_code == 200 and "attachment" in download.headers["content-disposition"]


@pytest.mark.parametrize(
    "path", ["/statements", "/notes/lrc-lic", "/notes/components", "/notes/finance", "/notes/transition"]
)
def test_a_linked_figure_is_the_sum_of_its_groups_and_of_their_entries(client, path):
    cells = re.findall(r'<a href="(/figure\?[^"]*)">([^<]*)</a>', client.get(path).text)
    assert len(cells) > 8
    for link, shown in cells[::4]:
        link, figure = "/api" + link.replace("&amp;", "&"), Decimal(re.sub(r"[,)]", "", shown).replace("(", "-"))
        parts = client.get(link).json()["rows"]
        assert sum(Decimal(row["amount"]) for row in parts) == figure
        entries = client.get(link.replace("/figure", "/entries") + f"&group={parts[0]['group']}").json()["rows"]
        assert sum(Decimal(row["amount"]) for row in entries) == Decimal(parts[0]["amount"]), link


def test_the_api_is_described_and_gives_the_command_lines_figures_as_text(client, sample):
    assert set(client.get("/openapi.json").json()["paths"]) == {f"/api/{name}" for name in (*TABLES, "pack")}
    printed = run(
        sample, "balances", "--at", "2024-08-15", "--by", "group", "--tag", "line=Life", "--format", "csv"
    ).stdout
    answer = client.get("/api/balances?at=2024-08-15&by=group&tag=line=Life").json()
    assert answer["rows"] == list(csv.DictReader(io.StringIO(printed))) and "accrued" in answer["notices"][0]
    assert "Contents" in openpyxl.load_workbook(io.BytesIO(client.get("/api/pack").content)).sheetnames
    first = client.get("/api/trail").json()
    assert (len(first["rows"]), first["count"]) == (50, len(sample.trail()))


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/?at=soon", 400, "is not a date"),
        ("/groups?portfolio=Motr", 400, "Did you mean"),
        ("/trail?page=0", 400, "page:"),
        ("/event?position=99999", 400, "no event at position"),
        ("/figure?report=x", 400, "no statement or note"),
        ("/entries?report=lrc-lic&line=x&column=y", 200, "No booked entry"),
        ("/api/income?known_at=1999-01-01", 400, "Nothing was known"),
        ("/nowhere", 404, "no such page"),
        ("/?at=2020-01-01", 200, "No group is recognised"),
    ],
)
def test_error_and_empty_pages_say_what_is_wrong(client, path, status, words):
    page = client.get(path)
    assert page.status_code == status and words in page.text


def test_it_is_read_only_and_refuses_a_foreign_host(client):
    assert client.post("/").status_code == 405
    assert client.get("/", headers={"Host": "example.com"}).status_code == 400


def test_a_token_guards_every_page_and_is_needed_beyond_loopback(sample):
    token = "a-token-of-some-length"
    guarded = TestClient(create_app(sample, token=token), "http://localhost")
    assert guarded.get("/api/balances").status_code == guarded.get("/?token=wrong").status_code == 401
    assert guarded.get("/api/balances", headers={"Authorization": f"Bearer {token}"}).status_code == 200
    assert guarded.get(f"/groups?token={token}&at=2024").url == "http://localhost/groups?at=2024"
    assert guarded.get("/trail").status_code == 200
    assert "Set an access token" in run(sample, "serve", "--host", "0.0.0.0").stderr


@pytest.fixture
def served(own_sample):
    flows = {"cashflows": estimate(name=HTML_NAME, premium=900), "actuals": actuals(HTML_NAME, premium=900)}
    own_sample.label("signed")
    own_sample.restate(flows, groups=group(HTML_NAME, portfolio=HTML_NAME), reason=HTML_NAME)
    server = spawn(own_sample.location, "serve", "--port", 0)
    yield re.search(r"http://\S+/", server.stderr.readline())[0], Book(own_sample.location)
    server.terminate()
    server.communicate()


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or missing("Chromium")
    with sync_playwright() as playwright:
        page, errors = playwright.chromium.launch(executable_path=chromium).new_page(), []
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        yield page
    assert errors == []


def test_in_a_browser(served, page):
    address, book = served

    def revenue():
        return page.get_by_role("row", name="Insurance revenue").get_by_role("link").first

    def expected(**options):
        return f"{rows(book.income(2023, YEARS[0], **options))[0]['amount']:,}"

    page.goto(address)
    assert page.evaluate("Object.keys(Chart.instances).length") == 2
    page.get_by_role("link", name="Statements", exact=True).click()
    page.get_by_label("As at").fill(YEARS[0])
    page.get_by_role("button", name="Apply").click()
    assert revenue().inner_text() == expected()
    page.get_by_label("As known at").fill("signed")
    page.get_by_label("As known at").press("Enter")
    page.wait_for_url("**known_at=signed*")
    assert revenue().inner_text() == expected(known_at="signed") != expected()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV", exact=True).first.click()
    assert (
        download.value.path().read_text()
        == run(book, "statements", "--to", 2023, "--known-at", "signed", "--format", "csv").stdout
    )

    revenue().click()
    page.get_by_role("row", name="Term life 2023").get_by_role("link").last.click()
    page.get_by_role("row", name="Expected claims").first.get_by_role("link").last.click()
    first_input = page.locator("section", has_text="Input: cashflows").first
    assert "cashflows.csv, rows 2-202" in first_input.inner_text() and "420,000" in first_input.inner_text()

    page.goto(f"{address}groups")
    page.get_by_role("link", name=HTML_NAME).click()
    assert page.get_by_role("heading", level=1).inner_text() == HTML_NAME and page.locator("img").count() == 0
    page.goto(f"{address}history")
    page.get_by_role("link", name="restate", exact=True).click()
    assert page.get_by_role("cell", name=HTML_NAME).count() > 3 and page.locator("img").count() == 0


def test_the_last_close_is_offered_only_where_a_day_cannot_be_accrued(book):
    book.load(groups=group(curve="base"), cashflows=estimate(premium=900))  # without the curve that it needs
    client = TestClient(create_app(book), "http://localhost")
    offer = "Show the last close instead"
    assert offer in client.get("/statements?at=2023-05-05").text
    assert offer not in client.get("/statements?at=soon").text
