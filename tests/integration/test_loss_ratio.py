"""The expected loss ratio of a book."""

from support.helpers import YEARS, actuals, estimate, flat, group, near


def test_the_expected_loss_ratio_is_discounted_and_without_risk_adjustment(book):
    flows = estimate(premium=900, claim=[100, 220, 242], expense=[0, 11], risk_adjustment=[5, 5, 5])
    book.load(
        groups=group(model="PAA", curve="base"),
        curves=flat({"2023-01-01": 0.1}),
        cashflows=flows,
        actuals=actuals(premium=900),
    )
    book.close(YEARS[0])
    assert book.loss_ratio()["loss_ratio"][0] == near(410 / 600, 1e-9)
