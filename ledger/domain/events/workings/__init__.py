"""The workings of the accounting events: the figures that each rule started from.

They are stored with the event, so that the trail can show how an amount came about without calculating it again. The
names of the fields, and their order, are therefore part of a book's format. A whole number is an amount in minor
units, signed as if the contracts were issued.

`base` has what all share. The others follow the life of a group: `recognition`, `remaining_coverage`, `margin`,
`premium_allocation`, `incurred_claims`, `reinsurance_held` and `group`.
"""
