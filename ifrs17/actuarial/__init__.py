"""Actuarial and prudential calculations that need no book: each works on figures and small tables that it is given.

- `savings_contract` projects a euro savings contract, over the returns that `savings_scenarios` gives, and
  `savings_estimates` turns model points into estimates that a book can load.
- `profit_sharing_reserve` values that reserve as the ACPR's surplus funds.
- `pension_margin` and `pension_stresses` are for France's supplementary pension funds (FRPS).
- `discount_factors` reads the curve that these are given.
- `interface` has the functions that `ifrs17` exports, which return DataFrames.
"""
