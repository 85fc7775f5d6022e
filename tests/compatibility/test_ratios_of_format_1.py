"""The ratios of closes that the first release booked, which hold no analysis of their claims."""

from support.helpers import notices, rows

from compatibility.stored_book import archives, recalculate, restored


def test_they_are_exact_undiscounted_and_say_what_is_approximate(tmp_path):
    book = restored(archives()["format_1/demo"], tmp_path / "book.db")
    as_booked = book.ratios(2024, 2024, portfolio="Motor")
    assert "approximate for Motor 2023" in notices(as_booked)
    taken_up = rows(book.ratios(2025, "2025-01-31", portfolio="Motor"))[0]

    before = book.income(2023, 2024, portfolio="Motor").set_index("line")["amount"]["insurance_service_expenses"]
    recalculate(book)
    after = book.income(2023, 2024, portfolio="Motor").set_index("line")["amount"]["insurance_service_expenses"]
    assert taken_up["change_of_rules"] == before - after != 0 and taken_up["prior_claims"] == 0
    exact = book.ratios(2024, 2024, portfolio="Motor")
    assert not notices(exact)
    undiscounted = ["revenue", "current_claims", "prior_claims"]
    assert rows(as_booked[undiscounted]) == rows(exact[undiscounted])
