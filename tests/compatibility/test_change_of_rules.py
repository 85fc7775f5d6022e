"""A book that the first release closed comes under today's accounting rules. The archives were written by that release.

GUARANTEE has a CSM of 300 over two years, and a guarantee that rises by 80 in 2023 for a non-financial reason. The
first rules made that a finance expense: profit 150 - 80 = 70, and a CSM of 150. It adjusts the CSM (B96(b)), which
gives a release of (300 - 80) / 2 = 110 and a CSM of 110. So today's rules move profit by 40 and the CSM by -40.

EXPIRED pays 200 of acquisition costs on 1 January 2024, and was closed at the end of 2023 and of March 2024. The first
rules shared them equally with a cohort that expired in 2021: an expense of 100 + 100 / 4. All belong to the cohort of
2024 (28A), which expenses 200 / 4. So today's rules change nothing in 2023, and move the quarter's profit by 75.
"""

import csv
import re
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest
from fastapi.testclient import TestClient
from support.helpers import actuals, balance, lines, notices, paa, rows, run, table
from support.stored_books import contents

from compatibility.stored_book import BEFORE_ANY_BOOK, amounts, archives, closes_of, recalculate, restored, unlock_all
from ifrs17 import BookError, Refused
from ifrs17.web import create_app
from ledger.domain.dates import from_date, parse_day
from ledger.services import batches
from reports.audit.cross_checks import cross_checks
from reports.pack_contents import pack_contents

GUARANTEE = "guarantee-non-financial-step"
EXPIRED = "allocation-to-expired-cohort"
EXCHANGE = "fx-oci-never-reverses"  # closed at the end of 2023, 2024 and 2025; the last two differ in euros alone
TO_COME = "allocation-before-recognition"  # A is closed at the end of 2023, and B begins in 2024
YEAR_END, HALF_YEAR = "2023-12-31", "2024-06-30"
INVOICE = actuals(other_expense={YEAR_END: 1})


@pytest.fixture
def stored(tmp_path):
    def restore(name, location=None):
        return restored(archives()[f"format_1/{name}"], location or tmp_path / f"{len(list(tmp_path.iterdir()))}.db")

    return restore


def profit(book, start, end, **options):
    return lines(book, start, end, **options).get("profit", 0.0)


def moved(frame, line, **where):
    chosen = [row for row in rows(frame) if row["line"] == line and where.items() <= row.items()]
    return [float(row["difference"]) for row in chosen]


def stored_format(book):
    return max(contents(book.location)["ifrs17_format"])[0]


def refuse(monkeypatch, group, close, unless=lambda inputs: False):
    """Today's rules cannot measure one close of a group."""
    value = batches.value

    def value_or_refuse(inputs):
        if (inputs.terms.group, inputs.end) == (group, parse_day(close)) and not unless(inputs):
            raise Refused("it lacks a curve.")
        return value(inputs)

    monkeypatch.setattr(batches, "value", value_or_refuse)


# Booked figures stand, and the next close takes up the difference


def test_the_next_close_takes_up_the_difference_as_one_event_and_raises_the_format(stored, new_location):
    book = stored(GUARANTEE, new_location())
    tried = book.close(HALF_YEAR, dry_run=True)
    assert stored_format(book) == 1
    closed = book.close(HALF_YEAR, workers=2)
    assert closed.equals(tried) and stored_format(book) == 2
    assert "moves profit by 40.00 EUR, the carrying amount by -40.00 EUR, the CSM by -40.00 EUR" in notices(closed)
    assert profit(book, 2023, 2023) == 70 and profit(book, 2024, HALF_YEAR) == 40 + 110 / 2
    assert balance(book, "csm", [YEAR_END, HALF_YEAR]) == [150, 55]
    [taken_up] = rows(book.trail(event="RulesTakenUp"))
    assert (
        str(taken_up["date"]) == HALF_YEAR and "from version 1 to 2, which moves profit by 40.00" in taken_up["detail"]
    )
    versions = [re.search(r"rules version (\d)", detail)[1] for detail in book.trail(event="PeriodClosed")["detail"]]
    assert versions == ["1", "2"]

    book.close("2024-09-30")
    assert len(book.trail(event="RulesTakenUp")) == 1 and profit(book, "2024-07-01", "2024-09-30") == 110 / 4


def test_a_group_that_the_rules_do_not_change_takes_nothing_up(stored):
    book = stored("accrual-depends-on-another-group")
    assert "accounting rules" not in notices(book.close(HALF_YEAR)) and book.trail(event="RulesTakenUp").empty


def test_a_group_that_only_todays_rules_would_have_closed_takes_up_its_past(stored, monkeypatch):
    """Suppose that they gave B half of the 200 that was paid in 2023, as an asset. The first rules gave all to A."""
    book = stored(TO_COME)
    monkeypatch.setattr("ledger.valuation.allocations._sharing", lambda source, members: list(members))
    monkeypatch.setattr("ledger.services.period_inputs._has_begun", lambda inputs: True)
    book.close(HALF_YEAR)
    assert (profit(book, 2024, HALF_YEAR, group="A"), profit(book, 2024, HALF_YEAR, group="B")) == (
        100,
        (1000 - 100) / 2,
    )
    recalculate(book)
    assert abs(balance(book, "acquisition_asset", YEAR_END, group="B")[0]) == 100


def test_a_group_that_todays_rules_would_not_have_closed_yet_gives_up_its_past(stored, monkeypatch):
    book = stored(GUARANTEE)
    monkeypatch.setattr("ledger.services.period_inputs._has_begun", lambda inputs: False)
    book.close("2024-03-31", HALF_YEAR)
    assert profit(book, 2024, HALF_YEAR, booked=True) == -70 and book.trial_balance().empty
    book.verify(reperform=True)


def test_an_accrual_and_a_forecast_take_it_up_as_the_close_will(stored):
    book = stored(GUARANTEE)
    assert balance(book, "csm", HALF_YEAR) == [55] and profit(book, 2024, HALF_YEAR) == 95
    assert amounts(book.forecast(2024))["2024-12-31|EUR|csm_release|amount"] == -40 + 110
    assert all("moves profit by 40.00" in notices(report) for report in (book.balances(HALF_YEAR), book.forecast(2024)))
    assert "for G" in dict(book.status().values)["next close takes up"] and stored_format(book) == 1


def test_an_accrual_within_a_close_under_earlier_rules_takes_nothing_up(stored):
    book = stored(EXCHANGE)
    accrued = book.disclose("analysis-of-change", 2025, "2025-06-30", translate=True)
    assert "change_of_rules" not in set(accrued["line"]) and "interest" in set(accrued["line"])
    assert "The close of 2025-12-31 stands under earlier accounting rules" in notices(accrued)
    recalculate(book)
    assert "earlier accounting rules" not in notices(book.balances("2025-06-30"))


def test_a_what_if_does_not_pass_the_change_of_rules_off_as_the_plans(stored):
    compared = stored(EXCHANGE).what_if(plan={"actuals": actuals(other_expense={"2025-06-30": 1})}, translate=True)
    assert moved(compared, "profit") == [-2] and moved(compared, "oci") == [0]


def test_the_take_up_is_explained_and_has_its_own_line(stored):
    book = stored(GUARANTEE)
    book.close(HALF_YEAR)
    explained = book.explain("profit", 2024, HALF_YEAR)
    taken_up = explained[explained["event"] == "RulesTakenUp"]
    assert (explained["amount"].sum(), taken_up["amount"].sum()) == (95, 40)
    assert set(taken_up["formula"]) == {"the earlier closes under version 2 of the rules - what they booked"}
    analysis = book.disclose("analysis-of-change", 2024, HALF_YEAR).set_index("line")["csm"]
    assert list(analysis[["opening", "change_of_rules", "csm_recognised", "closing"]]) == [150, -40, -55, 55]

    client = TestClient(create_app(book), "http://localhost")
    assert "under version 2 of the rules" in client.get(f"/event?position={taken_up['position'].iloc[0]}").text
    figure = f"report=analysis-of-change&line=change_of_rules&column=csm&from=2024-01-01&at={HALF_YEAR}"
    entries = csv.DictReader(client.get(f"/api/entries?{figure}&format=csv").text.splitlines())
    assert sum(Decimal(entry["amount"]) for entry in entries) == -40


def test_reopening_the_close_reverses_what_it_took_up(stored):
    book = stored(GUARANTEE)
    book.close(HALF_YEAR)
    assert moved(book.reopen(), "profit") == [-95]
    book.close("2024-03-31")
    assert profit(book, 2024, "2024-03-31") == 40 + 110 / 4


@pytest.mark.parametrize("name", ["demo", "random-01"])
def test_taking_up_and_recalculating_both_end_where_a_fresh_book_does(name, stored, new_book, tmp_path):
    book, fresh = stored(name), new_book()
    closes = closes_of(book)
    book.inputs(output=tmp_path / "inputs")
    fresh.load(tmp_path / "inputs")
    fresh.close(*closes)
    translate = "fx" in book.inputs()

    def results(book, **options):
        income = book.income(BEFORE_ANY_BOOK, closes[-1], by="group", translate=translate, booked=True, **options)
        return amounts(income), amounts(book.trial_balance(by="group"))

    unlock_all(book)
    book.reopen()
    book.close(closes[-1])
    assert len(book.trail(event="RulesTakenUp")) and results(book) == results(fresh)
    book.verify(reperform=True)
    with book._figures(None, {"translate": translate}) as figures:
        pack = pack_contents(figures, from_date(closes[-2]) + 1, from_date(closes[-1]))
    checks = cross_checks(pack.statements, pack.notes, pack.trial_balance, pack.ratios)
    assert [check for check in checks if check.first != check.second] == []

    recalculate(book)
    assert results(book, every="close") == results(fresh, every="close")


# Verification


def test_a_difference_under_earlier_rules_is_a_notice_with_its_amount(stored):
    book = stored(GUARANTEE)
    for _ in ("as stored", "after the next close"):
        result = run(book, "verify", "--reperform")
        assert result.exit_code == 0 and "restate --recalculate" in result.stderr
        assert f"{YEAR_END} was closed under earlier" in result.stderr and "moves profit by 40.00 EUR" in result.stderr
        book.close(HALF_YEAR)


def test_every_difference_under_todays_rules_is_a_failure(stored, monkeypatch):
    book = stored(GUARANTEE)
    book.close(HALF_YEAR, "2024-09-30")
    monkeypatch.setattr("ledger.valuation.roll_forward.CoverageUnits.ratio", 0.1)
    with pytest.raises(BookError, match="there are 2 differences") as failure:
        book.verify(reperform=True)
    assert re.findall(r"close of G at (\S+),", str(failure.value)) == [HALF_YEAR, "2024-09-30"]


# Recalculating


def test_recalculating_puts_the_difference_in_the_close_that_it_belongs_to(stored, new_location):
    book = stored(GUARANTEE, new_location())
    book.close(HALF_YEAR)
    signed = book.label("signed")
    tried = book.restate(recalculate=True, reason="Corrected rules", dry_run=True)
    assert profit(book, 2023, 2023) == 70
    done = book.restate(recalculate=True, reason="Corrected rules")
    assert done.equals(tried) and moved(done, "profit") == [40, -40]
    assert (profit(book, 2023, 2023), profit(book, 2024, HALF_YEAR)) == (110, 55)
    assert profit(book, 2023, 2023, known_at=signed) == 70
    assert list(book.history().iloc[-1][["command", "reason"]]) == ["recalculate", "Corrected rules"]
    assert notices(book.verify(reperform=True)) == "" and "under earlier rules" not in set(book.status()["item"])

    commands = len(book.history())
    assert book.restate(recalculate=True, reason="Again").empty and len(book.history()) == commands


def test_the_general_ledger_gets_the_difference_once(stored, tmp_path):
    book = stored(GUARANTEE)
    steps = (lambda: None, lambda: book.close(HALF_YEAR), lambda: recalculate(book))
    credits = Counter()
    for number, (step, csm) in enumerate(zip(steps, (150, 55, 55), strict=True)):
        step()
        book.export(tmp_path / f"{number}.csv")
        for line in csv.DictReader((tmp_path / f"{number}.csv").read_text().splitlines()):
            credits[line["account"]] += Decimal(line["credit"]) - Decimal(line["debit"])
        assert credits["lrc_csm"] == csm
    assert (credits["insurance_revenue"], credits["insurance_finance"]) == (110 + 55, 0)


def test_a_locked_close_that_would_change_refuses_it(stored):
    book = stored(GUARANTEE)
    book.lock()
    before = contents(book.location)
    for refused in ({"recalculate": True}, {"actuals": INVOICE}):
        with pytest.raises(Refused, match=f"unlock {YEAR_END}"):
            book.restate(reason="Corrected", **refused)
    assert contents(book.location) == before


def test_a_locked_close_that_would_not_change_is_left_alone(stored):
    book = stored(EXPIRED)
    book.lock(YEAR_END)
    assert sum(moved(book.restate(recalculate=True, reason="Corrected rules"), "profit")) == 75
    assert {str(day) for day in book.trail(event="PeriodReopened")["date"]} == {"2024-03-31"}


def test_from_a_date_the_first_recalculated_close_takes_up_what_is_locked(stored):
    book, whole = stored(EXCHANGE), stored(EXCHANGE)
    recalculate(whole)
    book.lock(2024)
    signed = lines(book, 2024, 2024, translate=True)
    refusal = run(book, "restate", "--recalculate", "--reason", "Corrected rules")
    assert refusal.exit_code == 1 and "--from 2025-12-31" in refusal.stderr
    assert run(book, "restate", "--recalculate", "--reason", "Corrected rules", "--from", 2025).exit_code == 0
    assert lines(book, 2024, 2024, translate=True) == signed != lines(whole, 2024, 2024, translate=True)
    assert lines(book, 2023, 2025, translate=True)["oci"] == 0  # over the group's life (B130(b))
    book.verify(reperform=True)


@pytest.mark.parametrize(
    "words", [[], ["--recalculate", "inputs"], ["--recalculate", "--withdraw"], ["in", "--from", 2024]]
)
def test_a_restatement_is_of_inputs_or_of_rules(stored, words):
    assert run(stored(GUARANTEE), "restate", "--reason", "Corrected", *words).exit_code == 2


# A restatement of inputs


def test_a_restatement_shows_and_records_the_rules_apart_from_the_input(stored, new_location):
    book = stored(GUARANTEE, new_location())
    before = book.label("before")
    tried = book.restate(actuals=INVOICE, reason="An invoice", dry_run=True)
    assert profit(book, 2023, 2023) == 70
    done = book.restate(actuals=INVOICE, reason="An invoice")
    assert done.equals(tried)
    assert (moved(done, "profit", cause="rules"), moved(done, "profit", cause="inputs")) == ([40], [-1])
    assert list(book.history()["command"][-2:]) == ["recalculate", "restate"]
    assert moved(book.diff(before), "profit") == [40, -1]
    assert moved(book.diff(before), "profit", reason="An invoice") == [-1]
    book.verify(reperform=True)


def test_a_restatement_that_the_rules_add_nothing_to_is_one_command(stored):
    book = stored("accrual-depends-on-another-group")
    done = book.restate(actuals=INVOICE.assign(group="A"), reason="An invoice")
    assert moved(done, "profit") == [-1] and "cause" not in done and "recalculate" not in set(book.history()["command"])


def test_a_refused_restatement_keeps_no_recalculation(stored):
    book = stored(GUARANTEE)
    before = contents(book.location)
    with pytest.raises(Refused, match="base"):
        book.restate(groups=book.inputs()["groups"].assign(curve="base"), reason="A curve that is not loaded")
    assert contents(book.location) == before


def test_what_the_rules_change_only_in_the_reporting_currency_is_shown(stored):
    book = stored(EXCHANGE)
    left_in_oci = lines(book, 2023, 2025, translate=True)["oci"]
    done = book.restate(actuals=INVOICE, reason="An invoice")
    assert left_in_oci and sum(moved(done, "oci", cause="rules", currency="EUR")) == -left_in_oci  # B130(b)
    assert moved(done, "profit", cause="inputs", currency="USD") == [-1]


def test_a_restatement_of_later_closes_measures_no_earlier_one(stored, monkeypatch):
    book = stored(GUARANTEE)
    book.close(HALF_YEAR, "2024-09-30")
    measured = []
    value = batches.value
    monkeypatch.setattr(batches, "value", lambda inputs: measured.append(inputs.end) or value(inputs))
    book.restate(actuals=actuals(other_expense={"2024-09-15": 1}), reason="An invoice")
    assert measured == [parse_day("2024-09-30")]


# A history that today's rules cannot measure


def test_the_group_goes_on_from_its_booked_figures_and_says_so(stored, monkeypatch):
    book = stored(GUARANTEE)
    refuse(monkeypatch, "G", YEAR_END)
    assert "goes on from figures booked under earlier accounting rules" in notices(book.close(HALF_YEAR))
    assert balance(book, "csm", HALF_YEAR) == [150 / 2] and book.trail(event="RulesTakenUp").empty
    assert f"G: cannot be measured from {YEAR_END} on: it lacks a curve." in notices(book.verify(reperform=True))
    assert "G stays as booked" in notices(book.restate(recalculate=True, reason="Corrected rules"))
    assert profit(book, 2023, 2023) == 70


def test_a_restatement_that_mends_the_history_says_that_it_holds_both_effects(stored, monkeypatch):
    book = stored(GUARANTEE)
    refuse(monkeypatch, "G", YEAR_END, unless=lambda inputs: len(inputs.known("actuals")) > 1)
    book.close(HALF_YEAR)
    done = book.restate(actuals=INVOICE, reason="What it lacked")
    assert moved(done, "profit") == [40 - 1, 110 / 2 - 150 / 2]
    assert "also holds what the change of rules does" in notices(done) and not notices(book.verify(reperform=True))


def test_the_other_groups_are_recalculated_without_it(stored, monkeypatch):
    book = stored(GUARANTEE)
    book.restate(groups=paa("Other"), actuals=actuals("Other", premium=5), reason="A group that was missed")
    refuse(monkeypatch, "Other", YEAR_END)
    assert moved(book.restate(recalculate=True, reason="Corrected rules"), "profit") == [40]


def test_a_pattern_that_the_history_lacked_reaches_the_close_that_took_nothing_up(stored, monkeypatch):
    book = stored(GUARANTEE)
    pattern = table("pattern,month,share\nslow,12,1")
    monkeypatch.setattr("ledger.services.input_reach._users_of_pattern", lambda name, books: {"G": parse_day(YEAR_END)})
    refuse(monkeypatch, "G", YEAR_END, unless=lambda inputs: "slow" in inputs.market.patterns)
    book.load(patterns=pattern, check=True)  # the next close would take the difference up
    book.close(HALF_YEAR)
    with pytest.raises(Refused, match="closed period"):
        book.load(patterns=pattern)
    assert moved(book.restate(patterns=pattern, reason="What it lacked"), "profit") == [40 + 110 / 2 - 150 / 2]
    assert profit(book, 2023, 2023) == 70
    book.verify(reperform=True)


def test_a_group_without_an_earlier_close_is_warned_of_too(stored, monkeypatch):
    book = stored(TO_COME)
    monkeypatch.setattr("ledger.services.period_inputs._has_begun", lambda inputs: True)
    refuse(monkeypatch, "B", YEAR_END)
    assert f"B: cannot be measured from {YEAR_END} on" in notices(book.verify(reperform=True))
    assert "B has no close under earlier accounting rules and takes nothing up" in notices(book.close(HALF_YEAR))


def test_a_link_to_a_group_to_come_leaves_the_history_of_its_treaty_alone(stored, monkeypatch):
    book = stored("held-over-paa-loss-run-off")
    [treaty] = book.inputs()["reinsurance"]["held_group"]
    closes = closes_of(book)
    next_close = str(closes[-1] + timedelta(days=1))
    later = paa("Later", portfolio="Other", recognition_date="2030-01-01", coverage_end="2030-12-31")
    book.load(groups=later)
    monkeypatch.setattr("ledger.services.period_inputs._has_begun", lambda inputs: True)
    refuse(monkeypatch, "Later", str(closes[0]))
    book.close(next_close)
    assert treaty in set(book.trail(event="RulesTakenUp")["group"])
    book.load(reinsurance=table(f"held_group,underlying_group,share\n{treaty},Later,0.5"))
    book.verify(reperform=True)


# Groups that shared an amount


def paid(book):
    [cash] = rows(book.trial_balance().query("account == 'cash'"))
    return cash["credit"] - cash["debit"]


def test_a_restatement_of_one_brings_the_others_under_todays_rules(stored):
    book = stored(EXPIRED)
    before = paid(book)
    done = book.restate(assumptions=table("group,date,loss_ratio\nMotor 2024 remaining,2024-01-01,0.5"), reason="New")
    assert moved(done, "profit", cause="rules") == [100, 100 / 4 - 200 / 4] and paid(book) == before
    book.verify(reperform=True)


def test_none_changes_rules_while_the_history_of_one_is_refused(stored, monkeypatch):
    book = stored(EXPIRED)
    before = paid(book)
    expired = "Motor 2021 remaining"
    refuse(monkeypatch, expired, YEAR_END, unless=lambda inputs: inputs.known("assumptions"))
    assert book.restate(recalculate=True, reason="Corrected rules").empty
    assert f"it shares the amounts of Motor with {expired}" in notices(book.close(HALF_YEAR))
    assert paid(book) == before and book.trail(event="RulesTakenUp").empty

    book.restate(assumptions=table(f"group,date,loss_ratio\n{expired},2021-01-01,0.5"), reason="What it lacked")
    assert paid(book) == before and profit(book, 2024, HALF_YEAR, group=expired) == 0
    assert not notices(book.verify(reperform=True))
