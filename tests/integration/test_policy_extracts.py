"""Policy extracts, loaded month by month. Most contracts are for 1,200 over 2024, and so earn 100 a month."""

import shutil

import pandas as pd
import pytest
from support.helpers import balance, lines, near, notices, paa, rows, table

from ifrs17 import Book, InputError

MOTOR = table("portfolio,currency,curve\nMotor,EUR,none\nHome,EUR,none")
GROUP = "Motor 2024 remaining"
MONTH_ENDS = [str(day.date()) for day in pd.date_range("2024-01-31", periods=15, freq="ME")]


def policy(contract="P1", **cells):
    usual = {"portfolio": "Motor", "start_date": "2024-01-01", "end_date": "2024-12-31", "premium": 1200}
    return {"contract": contract} | usual | cells


def extract(*policies):
    return pd.DataFrame(policies).astype(object).fillna("").astype(str)


def load(book, *policies, **options):
    return book.load({"contracts": extract(*policies)}, **options)


def close(book, month, after=3):
    book.close(MONTH_ENDS[after:month])


def revenue(book, *months, **options):
    days = [MONTH_ENDS[month - 1] for month in months]
    return [lines(book, day[:7], day, **options)["insurance_revenue"] for day in days]


def stored(book, name="contracts"):
    return book.inputs()[name].astype(str)


def is_nothing_new(result):
    return "contracts: " in notices(result) and " 0 stored" in notices(result).partition("contracts, premium")[2][:60]


@pytest.fixture
def empty(book):
    book.load({"portfolios": MOTOR})
    return book


@pytest.fixture(scope="module")
def closed_to_march(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("extracts") / "book.db")
    book.load(portfolios=MOTOR, contracts=extract(policy()))
    book.close(MONTH_ENDS[2])
    return book


@pytest.fixture
def april(closed_to_march, tmp_path):
    """P1 is in the book, and March is closed."""
    return Book(shutil.copy(closed_to_march.location, tmp_path / "april.db"))


def warnings_in(caplog):
    return [record.getMessage() for record in caplog.records if record.levelname == "WARNING"]


LATE = policy("P2", start_date="2024-02-01", end_date="2025-01-31")
NEWS = {
    # name: the extract of April, revenue in April and in May, and what the load says
    "late": (
        [policy(), LATE],
        [400, 200],
        "1 reported late. The catch-up of premium for cover up to 2024-03-31 is 200.00",
    ),
    "late, in a new group": ([LATE | {"portfolio": "Home"}], [400, 200], "1 reported late"),
    "late, and expired": (
        [policy("P2", issue_date="2024-01-01", start_date="2024-01-01", end_date="2024-02-29", premium=60)],
        [160, 100],
        "is 60.00 EUR",
    ),
    "endorsed": (
        [policy(premium=1380)],
        [120, 120],
        "1 endorsed. The catch-up of premium for cover up to 2024-03-31 is 0.00",
    ),
    "endorsed from March": ([policy(premium=1400, effective_date="2024-03-01")], [140, 120], "is 20.00 EUR"),
    "cancelled in arrears": ([policy(cancellation_date="2024-02-29")], [-100, 0], "1 cancelled"),
    "shortened": ([policy(end_date="2024-09-30")], [150, 150], "1 with another end_date"),
    "postponed": ([policy(start_date="2024-03-01", end_date="2025-02-28")], [-100, 100], "another start_date"),
    "postponed beyond the month": ([policy(start_date="2024-05-01", end_date="2025-04-30")], [-300, 100], "is -300.00"),
    "two lines": (
        [policy(), policy(premium=100, effective_date="2024-03-01"), policy(premium=160, effective_date="2024-05-01")],
        [120, 130],
        "is 10.00 EUR",
    ),
    "lines that offset": (
        [policy(), policy(premium=90, effective_date="2024-04-01"), policy(premium=-90, effective_date="2024-07-01")],
        [110, 110],
        "in their parts",
    ),
    "a further vehicle": ([policy(), policy(start_date="2024-05-01", premium=80)], [100, 110], "1 endorsed"),
    "one of two vehicles endorsed": (
        [policy(premium=600), policy(premium=700, effective_date="2024-03-01")],
        [120, 110],
        "is 10.00 EUR",
    ),
    "a vehicle taken off by a line": (
        [policy(), policy(premium=-400, effective_date="2024-05-01")],
        [100, 50],
        "is 0.00",
    ),
    "a vehicle taken off under its own number": (
        [policy(premium=600, effective_date="2024-01-01"), policy("P1-2", premium=600, cancellation_date="2024-04-30")],
        [100, 50],
        "is 0.00",
    ),
    "a further contract": (
        [policy("P1-1", issue_date="2024-01-01", start_date="2024-04-01", premium=90)],
        [110, 110],
        "1 reported late",
    ),
}


def in_own_portfolio(name, policies):
    """So that all the cases can share a book. Those that name Home get a second one."""
    return [
        row | {"contract": f"{name} {row['contract']}", "portfolio": f"{name} {row['portfolio']}"} for row in policies
    ]


def test_news_is_booked_in_the_open_period_and_a_fresh_book_agrees(book, new_book, tmp_path, caplog):
    portfolios = pd.concat(
        [MOTOR.assign(portfolio=name + " " + MOTOR["portfolio"], **{"tag.case": name}) for name in NEWS]
    )
    first = [row for name in NEWS for row in in_own_portfolio(name, [policy()])]
    book.load(portfolios=portfolios, contracts=extract(*first))
    book.close(MONTH_ENDS[2])
    book.lock()
    extracts = {name: in_own_portfolio(name, policies) for name, (policies, _, _) in NEWS.items()}
    for name, (_, _, told) in NEWS.items():
        assert told in notices(load(book, *extracts[name])), name
    assert not warnings_in(caplog)
    snapshot = [row for policies in extracts.values() for row in policies]
    assert is_nothing_new(load(book, *snapshot))
    close(book, 5)
    assert is_nothing_new(load(book, *snapshot))

    income = book.income("2024-01", "2024-05", by="tag.case", every="close")
    earned = income[income["line"] == "insurance_revenue"].pivot(index="tag.case", columns="to", values="amount")
    assert {name: list(earned.fillna(0).loc[name]) for name in NEWS} == {
        name: [300, *expected] for name, (_, expected, _) in NEWS.items()
    }
    book.verify(reperform=True)

    book.inputs(output=tmp_path / "out")
    assert is_nothing_new(book.load(tmp_path / "out"))
    fresh = new_book()
    fresh.load(tmp_path / "out")
    fresh.close(MONTH_ENDS[2:5])
    assert rows(fresh.balances(MONTH_ENDS[2:5], by="group")) == rows(book.balances(MONTH_ENDS[2:5], by="group"))


def test_a_renewal_is_a_new_contract_in_its_own_cohort_class_and_portfolio(april, caplog):
    later = {"start_date": "2025-01-01", "end_date": "2025-12-31"}
    load(april, policy("P2"), policy("P3"))
    renewals = [policy(**later), policy("P2", **later, combined_ratio=1.1), policy("P3", **later, portfolio="Home")]
    assert "3 renewed" in notices(load(april, policy(), *renewals))
    assert not warnings_in(caplog)
    assert sorted(set(stored(april)["group"])) == [
        "Home 2025 remaining",
        GROUP,
        "Motor 2025 onerous",
        "Motor 2025 remaining",
    ]
    april.close("2024-12-31", "2025-01-31")
    assert revenue(april, 13) == [300]


def test_a_contract_that_is_written_again_after_its_cancellation_is_a_new_term(april):
    again = policy(start_date="2024-05-01", end_date="2025-04-30", premium=2400)
    load(april, policy(cancellation_date="2024-03-31"), again)
    close(april, 5)
    assert revenue(april, 4, 5) == [0, 200]
    with pytest.raises(InputError, match="'P1' would overlap its own term from 2024-05-01 to 2025-04-30"):
        load(april, policy(cancellation_date=""))


def test_a_renewal_that_begins_a_few_days_early_is_one_with_a_warning(april):
    said = notices(load(april, policy(start_date="2024-12-28", end_date="2025-12-27")))
    assert "took as renewals 1 contract with a premium of 1,200.00 EUR (P1)" in said
    assert len(stored(april)) == 2


def test_a_late_contract_that_began_before_its_group_moves_no_close(empty):
    load(empty, policy(start_date="2024-03-01", end_date="2025-02-28"))
    close(empty, 3, after=0)
    load(empty, policy("P0", end_date="2025-12-31", premium=2400))
    close(empty, 4)
    assert revenue(empty, 1, 2, 3, 4) == [0, 0, 100, 500]
    assert list(stored(empty, "groups")["recognition_date"]) == ["2024-03-01"]
    empty.verify(reperform=True)


def test_a_cancellation_is_moved_and_then_lifted(april):
    for month, cancelled, told in (
        (4, "2024-01-31", "1 cancelled"),
        (5, "2024-02-29", "another cancel"),
        (6, "", "1 reinstated"),
    ):
        assert told in notices(load(april, policy(cancellation_date=cancelled)))
        close(april, month, after=month - 1)
    assert revenue(april, 4, 5, 6) == [-200, 100, 400]


def test_a_drifting_ratio_leaves_the_contract_in_its_group(april, caplog):
    said = notices(result := load(april, policy(combined_ratio=1.3, profitability="onerous")))
    assert "1 row with another issue_date, profitability or combined_ratio" in said and is_nothing_new(result)
    load(april, policy(premium=1290, combined_ratio=1.3))
    assert set(stored(april)["group"]) == {GROUP} and "combined_ratio" not in stored(april)
    assert not warnings_in(caplog)


def test_the_same_cover_in_another_portfolio_is_refused(april):
    with pytest.raises(InputError, match="would be in both Motor 2024 remaining and Home 2024 remaining"):
        load(april, policy(portfolio="Home"))


def test_a_column_that_a_file_lacks_keeps_what_the_book_has(empty):
    load(empty, policy(commission=120, cancellation_date="2024-06-30"))
    assert is_nothing_new(load(empty, policy()))
    load(empty, policy(premium=1300))
    assert rows(stored(empty)[["commission", "cancellation_date"]].drop_duplicates()) == [
        {"commission": "120.0", "cancellation_date": "2024-06-30"}
    ]


def test_two_identical_vehicles_are_added_up_and_questioned_once(empty):
    assert "wholly identical" in notices(load(empty, policy(), policy()))
    assert "wholly identical" not in notices(load(empty, policy(), policy()))
    assert list(stored(empty)["premium"]) == ["2400.0"]


def test_parts_with_booking_dates_are_booked_one_after_another(empty):
    line = policy(premium=100, effective_date="2024-03-01", booking_date="2024-04-10")
    load(empty, policy(), line)
    close(empty, 4, after=2)
    assert is_nothing_new(load(empty, policy(), line))
    assert revenue(empty, 4) == [120]
    assert "If each row is a new total" in notices(
        load(empty, policy(), line, policy(premium=1400, booking_date="2024-05-01"))
    )


def test_snapshots_before_any_close_are_known_from_the_start(empty):
    load(empty, policy())
    load(empty, policy(premium=2400))
    load(empty, policy(premium=2500, effective_date="2024-03-01"))
    close(empty, 3, after=0)
    assert revenue(empty, 1, 2, 3) == [200, 200, 210]


FIRST = policy(premium=1290, effective_date="2024-04-01")
SECOND = policy(premium=1370, effective_date="2024-05-01")


@pytest.mark.parametrize("in_one_load", [False, True])
def test_two_snapshots_in_one_period_follow_one_another(april, tmp_path, in_one_load):
    files = [tmp_path / "contracts 1.csv", tmp_path / "contracts 2.csv"]
    for file, snapshot in zip(files, (FIRST, SECOND), strict=True):
        extract(snapshot).to_csv(file, index=False)
    said = notices(april.load(*files)) if in_one_load else "".join(notices(april.load(file)) for file in files)
    assert ("successive extracts" in said) == in_one_load
    assert is_nothing_new(april.load(*files))
    close(april, 5)
    assert is_nothing_new(april.load(*files))
    assert revenue(april, 4, 5) == [110, 120]


def test_an_older_snapshot_is_refused_or_questioned_and_the_latest_mends_it(empty, tmp_path, caplog):
    march = tmp_path / "contracts.csv"
    extract(policy(), policy("P2")).to_csv(march, index=False)
    empty.load(march)
    empty.close(MONTH_ENDS[2])
    latest = [FIRST, FIRST | {"contract": "P2"}]
    load(empty, *latest)
    close(empty, 4)
    history = stored(empty)
    with pytest.raises(InputError, match="was loaded before, and would undo what has since changed in 2 contracts"):
        empty.load(march)
    assert "undo later changes, in 2 contracts with a premium of 2,400.00 EUR" in notices(
        load(empty, policy(), policy("P2"))
    )
    caplog.clear()
    load(empty, *latest)
    assert stored(empty).equals(history) and not warnings_in(caplog)


def test_a_booking_date_in_the_future_waits_and_one_in_a_closed_period_needs_a_restatement(april):
    load(april, LATE | {"booking_date": "2024-05-15"})
    assert is_nothing_new(load(april, LATE))
    close(april, 5)
    assert revenue(april, 4, 5) == [100, 500]
    endorsed = policy(premium=1290, booking_date="2024-04-01")
    with pytest.raises(InputError, match="would change a closed period"):
        load(april, endorsed)
    april.restate({"contracts": extract(endorsed)}, reason="Left out of April")
    assert revenue(april, 4, 5) == [110, 510]


def test_a_reopened_month_sees_no_later_news_until_its_booking_date_is_moved(april):
    load(april, policy(), LATE)
    april.reopen()
    assert is_nothing_new(load(april, policy(), LATE))
    april.close(MONTH_ENDS[2])
    assert balance(april, "lrc", MONTH_ENDS[2]) == [-300]
    april.reopen()
    load(april, LATE | {"booking_date": "2024-03-01"})
    april.close(MONTH_ENDS[2])
    assert balance(april, "lrc", MONTH_ENDS[2]) == [-500]


def test_news_for_a_reopened_month_is_overtaken_by_the_next_one_with_a_warning(april):
    load(april, policy(premium=1380))
    april.reopen()
    assert "the book has a later row" in notices(load(april, policy(premium=1260)))
    close(april, 12, after=2)
    assert balance(april, "lrc", [MONTH_ENDS[2], MONTH_ENDS[11]]) == [-315, -1380]


def test_a_correction_holds_from_the_start_and_leaves_unchanged_contracts_their_history(april):
    load(april, FIRST, LATE)
    close(april, 4)
    with pytest.raises(InputError, match="would change a closed period"):
        load(april, policy(premium=2400), replace=True)
    april.restate({"contracts": extract(FIRST, LATE | {"premium": 2400})}, reason="A slip")
    assert revenue(april, 4) == [110 + 600]
    april.restate({"contracts": extract(policy(premium=2400))}, reason="Another")
    assert balance(april, "lrc", MONTH_ENDS[2:4]) == [-600, -1400]
    april.verify(reperform=True)


def test_replacing_only_a_cancellation_keeps_the_endorsements(april):
    load(april, FIRST)
    close(april, 4)
    load(april, FIRST | {"cancellation_date": "2024-05-31"}, replace=True)
    close(april, 6, after=4)
    assert revenue(april, 4, 5, 6) == [110, 110, 0]


def test_a_wrong_year_of_cover_is_corrected_and_not_renewed(empty):
    issued = {"issue_date": "2024-01-01"}
    load(empty, policy(**issued, start_date="2026-01-01", end_date="2026-12-31"))
    load(empty, policy(**issued), replace=True)
    assert list(stored(empty)["start_date"]) == ["2024-01-01"]


def test_a_withdrawal_takes_one_term_or_one_booking(april):
    renewal = policy(start_date="2025-01-01", end_date="2025-12-31")
    history = stored(april)
    load(april, FIRST, renewal)
    load(april, renewal, withdraw=True)
    with pytest.raises(InputError, match="not in the book: P1 from 2025-01-01"):
        load(april, renewal, withdraw=True)
    load(april, FIRST | {"booking_date": "2024-04-01"}, withdraw=True)
    assert stored(april).equals(history)


def test_an_exported_revision_that_is_edited_is_a_correction(april):
    load(april, FIRST)
    edited = stored(april).replace({"1290.0": "1380", "None": "", "nan": ""})
    with pytest.raises(InputError, match="differs from the book in its revision 2"):
        april.load(contracts=edited)
    april.load(contracts=edited, replace=True)
    close(april, 4)
    assert revenue(april, 4) == [120]


def test_every_row_is_accounted_for(april):
    result = load(april, policy(), LATE | {"premium": 700}, LATE | {"premium": 500})
    assert (
        "3 rows read (2,400.00) = 1 stored (1,200.00) + 1 added together (500.00, included) + 1 already held (1,200.00)"
        in notices(result)
    )
    assert [(total["rows"], total["amount"]) for total in rows(result)] == [(3, 2400)]


def test_effective_date_alone_is_still_the_start(empty):
    empty.load(contracts=extract(policy()).rename(columns={"start_date": "Effective date"}))
    assert list(stored(empty)["start_date"]) == ["2024-01-01"]


@pytest.mark.parametrize("order", ["together", "earlier first", "later first"])
def test_the_limit_of_a_year_holds_however_the_rows_are_split(book, order):
    book.load(groups=paa("M", portfolio="Motor", recognition_date="2024-01-01", coverage_end="2025-12-31"))
    both = [policy(group="M"), policy("P2", group="M", start_date="2025-03-01", end_date="2025-06-30")]
    with pytest.raises(InputError, match=r"over a year .*\(22\)"):
        for policies in {"together": [both], "earlier first": zip(both), "later first": zip(both[::-1])}[order]:
            load(book, *policies)


RENEWAL = policy(issue_date="2024-12-10", start_date="2025-01-01", end_date="2025-12-31")


@pytest.mark.parametrize("names", [{"group": GROUP}, {"contract": "P1"}])
@pytest.mark.parametrize("in_one_load", [False, True])
def test_a_premium_in_advance_recognises_a_made_group(empty, names, in_one_load):
    paid = pd.DataFrame([names | {"date": "2024-11-25", "kind": "premium", "amount": 1200}])
    if not in_one_load:
        load(empty, RENEWAL)
    empty.load(contracts=extract(RENEWAL), actuals=paid)
    empty.close(MONTH_ENDS[10:13])
    assert balance(empty, "lrc", MONTH_ENDS[10:13]) == [1200, 1200, 1100]


def test_recognition_follows_a_premium_that_is_withdrawn_and_never_a_commission(empty):
    paid = table("contract,date,kind,amount\nP1,2024-12-12,acquisition,120\nP1,2024-12-15,premium,1200")
    empty.load(contracts=extract(RENEWAL), actuals=paid)
    assert list(stored(empty, "groups")["recognition_date"]) == ["2024-12-15"]
    empty.load(actuals=paid[1:], withdraw=True)
    assert list(stored(empty, "groups")["recognition_date"]) == ["2025-01-01"]


def test_a_portfolio_is_taken_on_with_the_groups_that_have_begun(book):
    book.load(
        portfolios=MOTOR.assign(take_on_date="2024-06-30"), contracts=extract(policy(), RENEWAL | {"issue_date": ""})
    )
    groups = stored(book, "groups")
    assert list(groups["recognition_date"]) == ["2024-06-30", "2025-01-01"]
    assert groups["locked_in_date"][0] == "2024-01-01" != groups["locked_in_date"][1]


def test_a_load_stores_only_what_changed(empty):
    snapshot = [policy(f"P{number}") for number in range(50)]
    load(empty, *snapshot)
    load(empty, *snapshot[1:], policy("P0", premium=1300), policy("new"))
    load(empty, policy("P1", premium=1100), replace=True)
    load(empty, policy("P2"), withdraw=True)
    with empty._store.read() as view:
        assert [len(columns["premium"]) for _, columns in view.contents(view.records(["contracts"]))] == [50, 2, 1, 1]
    assert len(stored(empty)) == 51


YEAR = policy(end_date="2025-01-01", premium=366)


def test_anniversaries_are_questioned_until_the_portfolio_says_what_they_are(book, new_book):
    by_days = MOTOR.assign(earning="days")
    assert "Motor: the end_date is an anniversary" in notices(book.load(portfolios=by_days, contracts=extract(YEAR)))
    book.load(portfolios=by_days.assign(end_date_is="first_day_without"), replace=True)
    renewal = YEAR | {"start_date": "2025-01-01", "end_date": "2026-01-01", "premium": 730}
    assert "anniversary" not in notices(load(book, renewal))
    fresh = new_book()
    fresh.load(book.inputs())
    for each in (book, fresh):
        each.close("2024-11-30", "2024-12-31", "2025-01-31")
        assert revenue(each, 12, 13) == [31, 62]


def test_five_months_from_one_month_end_to_another_are_no_anniversary(book):
    contracts = extract(policy(start_date="2024-03-31", end_date="2024-08-31"))
    assert "anniversary" not in notices(book.load(portfolios=MOTOR, contracts=contracts))


def test_a_policy_whose_costs_were_expensed_may_be_extended_beyond_a_year(book):
    book.load(portfolios=MOTOR.assign(acquisition="expense"), contracts=extract(policy()))
    book.close(MONTH_ENDS[2])
    load(book, policy(end_date="2025-03-31"))
    close(book, 4)
    assert revenue(book, 4) == [75]


def test_a_contract_that_is_postponed_and_cancelled_from_the_outset_is_the_same_term(april):
    load(april, policy(start_date="2024-02-01", cancellation_date="2024-01-31"))
    close(april, 4)
    assert revenue(april, 4) == [-300]


def test_a_named_group_reads_end_dates_as_its_portfolio_says_and_only_another_reading_changes_a_close(book):
    named = paa("M", portfolio="Motor", recognition_date="2024-01-01", coverage_end="2025-12-31", earning="days")
    book.load(portfolios=MOTOR, groups=named, contracts=extract(YEAR | {"group": "M"}, YEAR | {"contract": "P2"}))
    book.close(MONTH_ENDS[0])
    assert revenue(book, 1, group="M") == near([366 * 31 / 367])
    book.load(portfolios=MOTOR.assign(end_date_is="last_day"), replace=True)
    without = MOTOR.assign(end_date_is="first_day_without")
    with pytest.raises(InputError, match="would change a closed period for M"):
        book.load(portfolios=without, replace=True)
    book.restate(portfolios=without, reason="Cover ends at the start of that day")
    assert revenue(book, 1, group="M") == [31]
    book.verify(reperform=True)


def test_the_contracts_of_a_portfolio_that_joins_a_running_book_are_history_and_not_late(april):
    joining = MOTOR[:1].assign(portfolio="Marine", take_on_date="2024-06-30")
    assert "late" not in notices(april.load(portfolios=joining, contracts=extract(policy("M1", portfolio="Marine"))))
    assert stored(april, "groups")["locked_in_date"][0] == "2024-01-01"
    april.close("2024-06-30", "2024-07-31")
    assert revenue(april, 7, portfolio="Marine") == [100]


SLIPS = {
    # name: April's wrong rows, the right ones, and revenue in April and in May
    "amount": ([policy(premium=14000, effective_date="2024-02-01")], *NEWS["endorsed from March"][:2]),
    "day": ([policy(premium=1400, effective_date="2024-01-03")], *NEWS["endorsed from March"][:2]),
    "day of a line": (
        [policy(), policy(premium=100, effective_date="2024-03-01"), policy(premium=160, effective_date="2024-02-01")],
        *NEWS["two lines"][:2],
    ),
    "no change at all": ([policy(premium=1380)], [policy()], [100, 100]),
    "cancellation": ([policy(cancellation_date="2024-01-31")], *NEWS["cancelled in arrears"][:2]),
    "late policy": ([LATE | {"premium": 12000}], *NEWS["late"][:2]),
    "end": ([policy(end_date="2024-02-29")], *NEWS["shortened"][:2]),
}


@pytest.mark.parametrize("replace", [True, False])
def test_a_row_that_no_close_has_seen_gives_way_to_its_correction(book, caplog, replace):
    """Without --replace, a row with an effective date is a further endorsement."""
    names = list(SLIPS) if replace else ["no change at all", "cancellation", "late policy", "end"]
    portfolios = pd.concat([MOTOR.assign(portfolio=name + " " + MOTOR["portfolio"]) for name in names])
    first = [row for name in names for row in in_own_portfolio(name, [policy()])]
    wrong, right = ([row for name in names for row in in_own_portfolio(name, SLIPS[name][turn])] for turn in (0, 1))
    book.load(portfolios=portfolios, contracts=extract(*first))
    book.close(MONTH_ENDS[2])
    load(book, *wrong)
    load(book, *right, replace=replace)
    assert is_nothing_new(load(book, *right, replace=replace)) and not warnings_in(caplog)
    close(book, 5)
    assert {name: revenue(book, 4, 5, portfolio=f"{name} Motor") for name in names} == {
        name: SLIPS[name][2] for name in names
    }


def test_a_correction_of_the_open_month_keeps_earlier_endorsements_and_columns_that_it_lacks(april):
    load(april, FIRST | {"commission": 90})
    close(april, 4)
    load(april, SECOND | {"premium": 13700})
    assert "only what no close has seen of 1 contract" in notices(load(april, SECOND, replace=True))
    close(april, 5, after=4)
    assert revenue(april, 4, 5) == [110, 120]
    assert list(stored(april)["commission"])[-1] == "90.0"


def test_a_correction_of_the_open_month_may_give_a_state_that_the_term_had_long_ago(april):
    load(april, policy(cancellation_date="2024-03-31"))
    close(april, 4)
    load(april, policy(premium=12000, cancellation_date=""))
    load(april, policy(cancellation_date=""), policy("P2", start_date="2024-06-01"), replace=True)
    close(april, 5, after=4)
    assert revenue(april, 4, 5) == [0, 200]


def test_restating_an_earlier_extract_keeps_later_news_unless_undoing_it_is_all_that_it_does(april):
    load(april, FIRST)
    close(april, 4)
    load(april, SECOND)
    close(april, 5, after=4)
    said = notices(april.restate(contracts=extract(FIRST, LATE | {"booking_date": "2024-04-01"}), reason="Left out"))
    assert "an earlier extract's the rows of 1 contract with a premium of 1,290.00 EUR (P1)" in said
    assert revenue(april, 4, 5) == [110 + 300, 120 + 100]
    april.restate(contracts=extract(policy()), portfolios=MOTOR.assign(profitable_below=0.5), reason="A whole folder")
    april.restate(contracts=extract(SECOND | {"combined_ratio": 0.9}), reason="Known at issue")
    assert revenue(april, 4, 5) == [110 + 300, 120 + 100]
    said = notices(april.restate(contracts=extract(policy(), LATE), reason="Never endorsed"))
    assert "corrected from the start 1 contract with a premium of 1,200.00 EUR (P1)" in said
    assert revenue(april, 4, 5) == [100 + 300, 100 + 100]


def test_a_number_that_has_lost_its_zeros_or_capitals_is_the_same_contract(april):
    load(april, policy("00123"), policy("07"), policy("08"), policy("09"))
    renewal = policy("123", start_date="2025-01-01", end_date="2025-12-31")
    others = [policy("07"), policy("7"), policy("8", portfolio="Home"), LATE | {"contract": "9"}]
    said = notices(load(april, policy("p1", premium=1380), policy("123"), renewal, *others))
    assert "read 2 contract numbers with the leading zeros or capitals that the book has, such as 123 as 00123" in said
    assert sorted(stored(april)["contract"]) == ["00123", "00123", "07", "08", "09", "7", "8", "9", "P1", "P1"]


def test_parts_that_end_apart_are_refused_with_a_way_to_give_them(april):
    with pytest.raises(InputError, match="give the part that ends sooner a number of its own"):
        load(april, policy(premium=600), policy(premium=600, cancellation_date="2024-04-30"))


def test_a_contract_that_is_cancelled_before_it_begins_earns_nothing(april):
    summer = policy("P2", start_date="2024-05-01", end_date="2024-08-31", commission=40)
    load(april, summer)
    for slip in ({"cancellation_date": "2023-04-15"}, {"cancellation_date": "2024-04-15", "issue_date": "2024-04-20"}):
        with pytest.raises(InputError, match="is before the contract was issued"):
            load(april, summer | slip)
    load(april, summer | {"cancellation_date": "2024-04-15"})
    close(april, 5)
    assert revenue(april, 4, 5) == [100, 100]


def test_a_take_on_at_a_closed_day_is_a_restatement_and_no_late_news(april):
    joining = {
        "portfolios": MOTOR[:1].assign(portfolio="Marine", take_on_date="2024-03-31"),
        "contracts": extract(policy("M1", portfolio="Marine")),
    }
    with pytest.raises(InputError, match="'Marine' is taken on at 2024-03-31, which is closed"):
        april.load(joining)
    april.restate(joining, reason="Taken over")
    load(april, LATE | {"portfolio": "Marine"})
    close(april, 4)
    assert revenue(april, 4, portfolio="Marine") == [100 + 300]


def test_a_withdrawal_names_the_cash_that_it_leaves_behind(april, caplog):
    misplaced = policy("P2", start_date="2024-04-01", portfolio="Home")
    paid = table("contract,date,kind,amount\nP2,2024-04-02,premium,1200\nP1,2024-04-02,premium,100")
    april.load(contracts=extract(misplaced), actuals=paid)
    april.load(contracts=extract(misplaced), actuals=paid[:1], withdraw=True)
    assert not warnings_in(caplog)
    april.load(contracts=extract(misplaced), actuals=paid)
    said = notices(load(april, misplaced, withdraw=True))
    assert "keeps 1 row of `actuals` for contracts that are withdrawn (P2), with premiums of 1,200.00 EUR" in said


def test_a_policy_systems_own_revision_and_endorsement_date_are_ignored_as_they_always_were(empty):
    rows = extract(policy(revision=0, endorsement_date="n/a")).rename(columns={"start_date": "effective_date"})
    assert "ignored the columns revision, endorsement_date" in notices(empty.load(contracts=rows))


def test_a_vehicle_that_goes_on_showing_its_effective_date_is_not_endorsed_again(april):
    vehicles = [policy(premium=600), policy(premium=700, effective_date="2024-03-01")]
    load(april, *vehicles)
    close(april, 4)
    load(april, *vehicles, policy(premium=800))
    close(april, 5, after=4)
    assert revenue(april, 5) == [110 + 100]


def test_a_renewal_with_the_issue_date_of_the_first_policy_is_questioned(april):
    said = notices(load(april, RENEWAL | {"issue_date": "2024-01-01"}))
    assert "the renewals of 1 contract with a premium of 1,200.00 EUR (P1) have the issue_date of an earlier" in said
