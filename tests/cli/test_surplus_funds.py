"""The command `surplus-funds`."""

from support.helpers import run


def test_the_flat_method_of_2019(book):
    assert "56.00" in run(book, "surplus-funds", 100, "--method", "flat-2019", "--falling-due", 20).stdout
