"""A call log, with a row for each call, leg or event."""
