"""The views of the paper's results."""
