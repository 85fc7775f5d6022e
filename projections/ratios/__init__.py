"""The loss, expense and combined ratios, and the amounts behind them.

- `lines` names the amounts and defines each ratio from them.
- `by_group` finds one group's amounts from its postings, with what `stored_analyses` reads of its closes.
- `attribution` shares a treaty's amounts among its groups, by what `covers` finds that it covers of each.
- `sums` adds all that up for any period, by the rows of a report.
"""
