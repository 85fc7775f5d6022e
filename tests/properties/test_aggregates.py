"""However a book was corrected, a group that is loaded in bulk is the one that folding its own events gives."""

from contextlib import suppress

import pytest
from support.random_books import RandomBook
from support.random_histories import RandomHistory

from ifrs17 import Refused
from ledger.domain.group import GroupOfContracts
from ledger.storage.group_snapshots import groups_from_snapshots


@pytest.mark.parametrize("seed", range(2))
def test_the_fold_through_the_repository_equals_the_snapshots(seed, book, tmp_path, monkeypatch):
    inputs = RandomBook(seed, models=("GMM", "PAA"), rich=True)
    names = [*(terms["group"] for terms in inputs.rows["groups"]), "Never loaded"]
    compared = []

    def run_and_compare(method, *arguments, **options):
        result = None
        with suppress(Refused):
            result = getattr(book, method)(*arguments, **options)
        if method in ("close", "restate", "reopen"):
            with book._store.read() as view:
                folded = {name: view.log.fold(GroupOfContracts.named(name)) for name in names}
                assert groups_from_snapshots(view, names) == folded
            compared.append(folded["G0"])
        return result

    monkeypatch.chdir(tmp_path)
    RandomHistory(inputs, run_and_compare).play()
    assert len({group.closes for group in compared}) > 2 and any(group.balances for group in compared)
