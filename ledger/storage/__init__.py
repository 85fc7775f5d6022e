"""The append-only, hash-chained event store, on SQLite or PostgreSQL."""
