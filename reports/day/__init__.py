"""The views of a day, solved or simulated."""
