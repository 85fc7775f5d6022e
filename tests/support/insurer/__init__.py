"""A made-up non-life insurer that closes every month.

`systems` gives its three extracts as they would come. `workings` calculates its figures from those extracts alone, day
by day and policy by policy, and shares no code with the ledger.
"""
