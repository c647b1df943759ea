"""The ways to carry a distribution across an interval, and through the day."""
