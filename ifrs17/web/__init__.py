"""The read-only web view. It arranges what the services return, and calculates nothing itself.

`server` listens, and `application` puts the routes behind `access`. An address holds a `query`, from which `context`
opens one reading of the book. Each of the `tables` is a report drawn from it: `api` gives them as data, and `pages`
makes `sections` of them, with the help of `statement_sections`, `list_sections` and `links`. `layout` puts a page
within its menu and controls, and `failures` answers a request that cannot be met.
"""

from ifrs17.web.application import create_app

__all__ = ["create_app"]
