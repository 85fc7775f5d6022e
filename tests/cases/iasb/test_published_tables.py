"""The comparison with a published table can fail."""

import pytest
from support.published_tables import check

FIGURES = {"Year 1": {"csm": 190.48, "loss": 0.0}}


@pytest.mark.parametrize(("line", "cell"), [("csm", "190"), ("csm", "191*"), ("loss - csm", "(190)"), ("loss", "-")])
def test_a_figure_agrees_with_what_it_rounds_to(line, cell):
    check(FIGURES, f"IE1 | Year 1\n{line} | {cell}")


@pytest.mark.parametrize("cell", ["191", "192*", "(190)", "-"])
def test_any_other_figure_is_named(cell):
    with pytest.raises(AssertionError, match="IE1, csm, Year 1: 190.48 is printed as"):
        check(FIGURES, f"IE1 | Year 1\ncsm | {cell}")


@pytest.mark.parametrize("table", ["IE1 | Year 1\nlos | -", "IE1 | Year 2\nloss | -"])
def test_a_line_or_column_that_is_not_known_is_not_taken_as_nil(table):
    with pytest.raises(KeyError):
        check(FIGURES, table)
