"""Locking, unlocking and labelling. They end in no report, so the ledger's own services are offered as they are."""

from ledger.services.sign_off import label, lock, unlock

__all__ = ["label", "lock", "unlock"]
