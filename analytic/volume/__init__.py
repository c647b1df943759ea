"""Uncertain volume: a day as a weighted sum of days whose calls are certain."""
