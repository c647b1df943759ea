"""Results and scenarios to bytes, and bytes to files."""
