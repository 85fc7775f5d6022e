"""Accounting: from a period's roll-forward to its events, by the rules of IFRS 17.

This is the accountant's half of a close. It works in whole minor units, and every amount goes to a row of the table of
movements. No function here changes its arguments or reads anything but them, so a rule can be tried on a few numbers.

`measurement` is the one way in, for a close, a dry run, an accrual, a forecast and a restatement alike. It has
`reserving` roll the claims forward, and then calls `period_accounts`, which values the period and hands it to one of
two sequences of rules:

- `general_model`, with `recognition`, `transition`, `fulfilment_cash_flows`, `after_cover`, `loss_component` and
  `contractual_service_margin`. For direct participation it adds `variable_fee`, `underlying_items` and `over_return`.
- `premium_allocation`, with `paa_take_on`, `opening_loss`, `outstanding`, `write_offs`, `earning`, `earned_premium`,
  `premium_warnings`, and the `onerous_test` with its `cost_of_cover` and `loss_causes`.

Both use `cash`, `incurred_claims`, `acquisition_asset`, `acquisition_cash_flows`, and for a treaty `reinsurance_held`
and `opening_recovery`. After either come `finance_in_oci`, `derecognition`, `translation` and the `checks`. A rule
returns an event, and a `position` is what the events so far add up to. Around a treaty's rules, `treaty_accounts` adds
its `contingent_amounts`, its `commission_adjustments` and the `reinsurer_account`, which `treaty_settlements` rolls.
"""
