"""The use cases that change or check a book, one a module, and the measuring that they share.

A service opens the transaction, asks the aggregates to decide, and records what they answer. The Python API, the
command line and the web view all come through here.

- Use cases: `load`, `close`, `restate`, `sign_off`, `export`, `verify`, `backup` and `simulate`.
- Shared by them: `catalogue` (the groups, treaties and market), `period_inputs` (what one period reads), `input_reach`
  (which closes a change reaches), `measuring` (many groups, period after period) and `workers`.

A use case whose result is reported from its own uncommitted figures, as a dry run's must be, is a context manager: the
caller reads the book inside the `with`, and it is committed or rolled back on leaving.
"""
