"""The calls to come, and the errors that the same method made on the past."""
