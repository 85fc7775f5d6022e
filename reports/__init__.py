"""Statements, notes and exports: pivots of the postings. Internal."""
