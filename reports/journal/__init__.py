"""The journal, and its way into the general ledger.

`entries` lists the booked entries and nets them. `files` writes them in one of the `formats`, `batches` does so for
what has not been exported yet, and `reconciliation` compares the general ledger's balances with ours afterwards.
"""
