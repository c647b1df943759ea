"""The views of what the past says."""
