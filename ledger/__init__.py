"""The write side: from inputs to stored events. Internal.

Each layer imports only those below it: `services`; `inputs` and `storage`; `accounting`; `valuation`; `domain`.
docs/architecture.md is the guide.
"""

__version__ = "1.0.0"
