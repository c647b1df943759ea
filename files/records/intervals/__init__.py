"""A table with a row for each interval."""
