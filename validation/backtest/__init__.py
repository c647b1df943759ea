"""Predictions of a log's days, beside what happened."""
