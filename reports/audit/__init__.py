"""What an auditor asks of a book.

`status` says where it stands, `trail` what happened in it, and `differences` what a command changed. From a reported
figure, `breakdown` leads to its groups and `explanation` to its entries, each with one of the `formulas`; `event` shows
one event in full. `stored_inputs` gives the inputs back, and `cross_checks` compares reports with one another.
`phrases` has the wording that they share.
"""
