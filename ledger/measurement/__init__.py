"""Valuation and accounting. Everything here is pure: no clock, file or database."""
