"""Valuation: from one group's inputs for a period to the roll-forward of its fulfilment cash flows (32-37).

This is the actuary's half of a close. It works in floating point and in major units, knows nothing of accounts, and
ends in a `RollForward`, which `ledger.accounting` turns into events. No function here changes its arguments or reads
anything but them. A few objects remember answers that they have worked out, which cannot be seen from outside.

- What a period is given: `period`, `market`, `curves` and `outlook`.
- What is read from that: `period_data` collects the `estimates`, with their `cash_flows` and `coverage_units`, and the
  `actuals`. It draws on `contracts`, the reviews and triangles of `reserves`, and `allocations`.
- The roll-forward: `cash_flow_valuation` gives the order of `expectation`, `analysis_of_change`, `service` and
  `closing_value`, with `locked_in` and `accumulated_oci` beside them. `given_roll_forward` reads one that the user's
  own model has made. `assumed_cash` stands in for the actuals of an accrual or a forecast.
- For the premium allocation approach: `dues`, `claim_dates`, `unexpired_cover` and `combined_ratios`.
- For its contracts: `contract_history` and `contract_states` give the rows that a day knows, `premium_layers` what each
  earns and when, and `period_contracts` the period's part. `take_on` and `write_offs` set the cash against them,
  with `contract_accounts`, `commission_in_advance` and `contract_numbers`.
- For claims by accident period: `claims_roll_forward` takes each `claims_member` through the period at the
  `claims_level` that `claims_levels` gives it, by `claims_between_reviews`, `claims_review` and the sum in
  `outstanding_claims`. It reads each `reserved_group` with its `claims_paid`, divides by `claims_sharing`, speaks
  through `claims_warnings`, and gives each group its `reserve`.
- For a treaty: `treaty_data` collects what a `quota_share` or an `excess_of_loss` derives, and its `contingent_flows`.
  `exposure`, `covered_premium`, `covered_claims`, `covered_reserves` and `attaching_payments` find the part of a group
  in its term, and `treaty_warnings` says where that rests on more than the reserves can tell.
- What a close says of estimates that reach no figure: `input_warnings`.
"""
