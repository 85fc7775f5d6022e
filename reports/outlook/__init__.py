"""Reports that look ahead or ask what would be: forecasts, what-ifs, sensitivities, and two tests of the PAA.

Their figures come from periods that are measured and not stored (`projections.scenario`), or from the estimates that
the groups carry at a date. None of them changes the book.
"""
