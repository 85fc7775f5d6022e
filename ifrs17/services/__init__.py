"""The use cases, as the Python API, the command line and the web view all call them.

The use cases that change or check a book are in `ledger.services`, which may not import the reports. This package joins
the two: it takes typed arguments, and answers with a `Report` or a typed record. It is the only part of `ifrs17` that
reaches into the ledger's services and the projections, so each module also lists the types of its own arguments.

A use case that changes the book takes its `Store`. One that reports takes `Figures`, which are one consistent reading
of the book, so that a web page can draw several reports from the same one.

- The way in: `store` opens a book, `figures` reads it, and `arguments` has the loose forms that users give.
- Changing the book: `inputs`, `closes`, `sign_off` and `integrity`.
- Reporting: `statements`, `general_ledger`, `audit` and `outlook`.
- Browsing, which only the web view offers: `overview` and `drill_down`.
"""
