"""The layouts that general ledgers import, one module for each family.

Each has a function from an `export.Export` to the file's bytes. docs/general-ledger.md says how far each was checked.
"""
