"""Policy extracts: from the rows of `contracts` in a load to what the book must store of them.

A file may be a full snapshot or only what changed, and may run to millions of rows. So every step works on whole
columns, and only the differences go any further.

    lines -> statements -> booking, against the register -> instalments

`lines` stacks the rows as they were read. `statements` adds up the parts of each term. `register` holds what the book
knows of every contract, and `matching` finds the term that a statement is about. `sorting` gives a new term its group.
`booking` enters each statement as news or as a correction, in the rows that `endorsements` works out, and `withdrawal`
takes it out. `corrections` says how far back a correction reaches, and `spellings` restores a contract's number.
`instalments` compares the register with what it was, and `doubts` questions the result.

`ledger.valuation.contract_history` says what is stored.
"""
