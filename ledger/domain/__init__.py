"""What the ledger is about, with nothing of how it is calculated or stored.

The aggregates (`group`, `book` and `market_data`) hold state and rules. `events` says what can happen to them. The
other modules are the vocabulary that every layer shares: terms, accounts, movements, money and dates.
"""
