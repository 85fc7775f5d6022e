"""A seeded insurer loads its raw extracts, closes and locks, month after month.

Every figure is read once all the months are closed, so a later extract that changed an earlier month would show.
"""

import logging
from contextlib import contextmanager
from logging.handlers import BufferingHandler

import pandas as pd
import pytest
from support.dice import DAY
from support.helpers import near, rows
from support.insurer.systems import CEDING_COMMISSION, FIRST_DAY, PATTERN, SHARE_CEDED, Insurer
from support.insurer.workings import present_value, work_out
from support.simulation import assert_same, frames, postings, seeds

from ifrs17 import Book
from ledger.domain.notices import WarningCode, log

CENTS = 0.06  # each group's each movement is rounded


@contextmanager
def warnings_logged():
    handler = BufferingHandler(capacity=10_000)
    handler.setLevel(logging.WARNING)
    log.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        log.removeHandler(handler)


class Closed:
    def __init__(self, seed, folder):
        self.insurer = Insurer(seed)
        self.expected = work_out(self.insurer)
        self.closes = [month.last_day for month in self.insurer.months]
        self.book = Book(folder / "book.db")
        self.book.load(frames(self.insurer.setup()))
        with warnings_logged() as self.warnings:
            for month in self.insurer.months:
                self.book.load(frames(month.tables), late=True)
                self.book.close(month.last_day)
                self.book.lock()
        found = rows(self.book.balances(self.closes, by="portfolio"))
        self.balances = {(pd.Timestamp(row["date"]).date(), row["portfolio"]): row for row in found}

    def balance(self, close, portfolio, column):
        return float(self.balances[close, portfolio][column])

    def since_take_on(self, figure):
        """One of the workings' figures since inception, by close and portfolio, without what came before the book."""
        before = {key[1]: figure(figures) for key, figures in self.expected.items() if key[0] == self.insurer.take_on}
        return {key: figure(figures) - before.get(key[1], 0.0) for key, figures in self.expected.items()}

    def income_to_date(self, line, portfolios=("Motor", "Home")):
        """By close and portfolio."""
        income = self.book.income(FIRST_DAY, self.closes[-1], every="close", by="portfolio")
        found = [row for row in rows(income) if row["line"] == line]
        return {
            (close, portfolio): sum(
                float(row["amount"])
                for row in found
                if row["portfolio"] == portfolio and pd.Timestamp(row["to"]).date() <= close
            )
            for close, portfolio in self.balances
            if portfolio in portfolios
        }


@pytest.fixture(scope="module", params=seeds((2, 3)))
def closed(request, tmp_path_factory):
    return Closed(request.param, tmp_path_factory.mktemp("insurer"))


def test_revenue_is_what_each_policy_has_earned_day_by_day(closed):
    expected = closed.since_take_on(lambda figures: figures.revenue)
    assert closed.income_to_date("insurance_revenue") == near(expected, CENTS)


def test_the_lrc_is_cash_less_what_was_earned(closed):
    def without_loss(key):
        with_loss = closed.balance(*key, "lrc") - closed.balance(*key, "acquisition_asset")
        return with_loss - closed.balance(*key, "loss_component")

    expected = {key: figures.lrc_without_loss for key, figures in closed.expected.items()}
    assert {key: without_loss(key) for key in expected} == near(expected, CENTS)


def test_claims_roll_forward_from_the_latest_review(closed):
    insurer = closed.insurer
    for (close, portfolio), figures in closed.expected.items():
        rate = insurer.rates[close] if insurer.is_discounted else 0.0
        expected = sum(
            present_value(amount, year, close, rate, PATTERN) for year, amount in figures.outstanding.items()
        )
        a_day_or_two = expected * rate * 2 / 365  # the ledger pays on whole days
        assert closed.balance(close, portfolio, "pv_incurred") == near(expected, CENTS + a_day_or_two), close
        assert closed.balance(close, portfolio, "ra_incurred") == near(figures.risk_adjustment, CENTS), close


def test_oci_at_a_review_is_what_rates_have_done_to_the_years_that_are_over(closed):
    insurer = closed.insurer
    oci = closed.income_to_date("oci")
    for (close, portfolio), figures in closed.expected.items():
        if close.month % 3:
            continue
        expected = 0.0
        for year, amount in figures.outstanding.items() if insurer.has_oci else ():
            incurred = min(close, year.replace(year=year.year + 1) - DAY)
            rates = insurer.rates[incurred], insurer.rates[close]
            as_incurred, today = (present_value(amount, year, close, rate, PATTERN) for rate in rates)
            expected += as_incurred - today
        assert oci[close, portfolio] == pytest.approx(expected, rel=0.01, abs=CENTS), close


def test_the_treaty_costs_its_share_of_what_the_attaching_policies_earn(closed):
    allocated = closed.income_to_date("reinsurance_premiums", ["Ceded"])
    assert len(allocated) > 6
    for (close, _), found in allocated.items():
        earned = closed.expected[close, "Motor"].earned_under_treaty
        assert -found == near(earned * SHARE_CEDED * (1 - CEDING_COMMISSION), CENTS), close


def test_a_cohort_is_onerous_by_what_its_unearned_premium_will_cost(closed):
    insurer = closed.insurer
    if insurer.is_discounted:
        cost_of = dict.fromkeys(insurer.loss_ratios)
    else:
        cost_of = {name: ratio * (1 + insurer.adjustment_expenses) for name, ratio in insurer.loss_ratios.items()}
    for (close, portfolio), figures in closed.expected.items():
        found = closed.balance(close, portfolio, "loss_component")
        if cost_of[portfolio] is None:
            assert (found > 0) == (insurer.loss_ratios[portfolio] > 1)
            continue
        begun = [amounts for (_, cohort), amounts in figures.unearned.items() if cohort <= close.year]
        expected = sum(max(premium * (cost_of[portfolio] - 1) + deferred, 0) for premium, deferred in begun)
        assert found == near(expected, CENTS), close


def test_income_is_cash_less_the_liability(closed):
    last = closed.closes[-1]
    income = closed.income_to_date("comprehensive_income")
    cash = closed.since_take_on(lambda of: of.lrc_without_loss + of.revenue - of.amortised - of.claims_paid)
    for portfolio in closed.insurer.currencies:
        opening = closed.balance(closed.insurer.take_on, portfolio, "total") if closed.insurer.take_on else 0.0
        closing = closed.balance(last, portfolio, "total") - closed.balance(last, portfolio, "acquisition_asset")
        assert income[last, portfolio] == near(cash[last, portfolio] - (closing - opening), CENTS)


def test_every_close_is_performed_again_and_in_a_fresh_book(closed, book, tmp_path):
    closed.book.verify(reperform=True)
    closed.book.inputs(output=tmp_path / "inputs")
    book.load(tmp_path / "inputs")
    book.close(*closed.closes)
    assert_same(postings(closed.book), postings(book))


def test_only_the_business_itself_draws_a_warning(closed):
    assert [record.getMessage() for record in closed.warnings if record.code is not WarningCode.TURNS_ONEROUS] == []
    assert bool(closed.warnings) == (closed.insurer.loss_ratios["Home"] > 1)
