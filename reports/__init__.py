"""The reports, which select, arrange and render what the projections give. They neither measure nor read the database.

Each is a `rows.Report`, known by the `keys`. `statements` and `notes` are what is published, and `pack_contents`
gathers them for the close pack. `journal` is for the general ledger, `audit` for the auditor, `outlook` for planning
and `overview` for a first look. `render` presents any of them, in the words of `locale`.
"""
