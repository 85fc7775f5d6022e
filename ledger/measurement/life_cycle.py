"""Before a group is recognised and when it leaves: the acquisition asset (28A-28F) and derecognition (74-77)."""

from typing import Any

from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.kinds import ACQUISITION, ASSET_ACQUIRED, ASSET_TAKEN_ON, CASH, KINDS, RECOVERABLE_AMOUNT
from ledger.measurement.accounts import Accounts
from ledger.measurement.movements import ASSET, CSM, LIABILITY_ACCOUNTS, LOSS
from ledger.measurement.period import Actuals


def carry_acquisition_asset(a: Accounts, before: Actuals) -> None:
    """Costs paid for a group that does not exist yet are an asset, as far as they can be recovered."""
    terms, state = a.terms, a.state
    if early := [KINDS[kind] for kind in CASH if kind != ACQUISITION and before.has(kind)]:
        raise Refused(f"it has an actual {early[0]} before its recognition on {iso(terms.recognition_date)} (25).")
    a.record("AcquisitionAssetMeasured")
    paid = a.book("asset_paid", before.totals()[ACQUISITION])
    a.book("asset_acquired", before.totals()[ASSET_ACQUIRED])  # B95E
    a.book(f"take_on_{ASSET}", -before.totals()[ASSET_TAKEN_ON])
    if terms.model == "PAA" and terms.acquisition == "expense":
        a.post("asset_to_paa", paid)
        a.post("paa_amortised", paid)
    if recoverable := before.level(RECOVERABLE_AMOUNT):
        cost = state.acquisition_impaired - a[ASSET]
        impaired = min(max(cost - a.minor(recoverable[1]), 0), cost)
        a.facts[-1].workings |= {"cost": cost, "recoverable": a.minor(recoverable[1])}
        change, state.acquisition_impaired = impaired - state.acquisition_impaired, impaired
        a.post("asset_impaired" if change > 0 else "asset_restored", abs(change))


def derecognise(a: Accounts, row: dict[str, Any]) -> None:
    """Remove every balance; what is left after the price is the last of the margin, or a loss (76-77, 91)."""
    state = a.state
    a.record("Derecognised", date=iso(row["date"]), price=a.minor(row.get("price", 0.0))).always = True
    a.loss_moved("change", 0 if a.terms.is_held else -a[LOSS])
    for account in LIABILITY_ACCOUNTS:
        if account != CSM:
            a.post(f"derecognised_{account}", a[account])
    a.book("transfer_price", row.get("price", 0.0))
    a.post("transfer_gain" if a[CSM] > 0 else "transfer_loss", abs(a[CSM]))
    if a.terms.model != "PAA":
        a.post(
            "acquisition_recovery",
            a.post("acquisition_amortised", state.acquisition_paid - state.acquisition_amortised),
        )
    if a.terms.oci_basis != "book_yield":  # 91(b)
        a.post("oci_reclassified", state.accumulated_oci)
    state.accumulated_oci, state.derecognised = 0, True
    state.pieces, state.claims_outstanding, state.recovered = (), {}, {}
