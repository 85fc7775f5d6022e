"""Users' files and DataFrames, read into checked tables."""
