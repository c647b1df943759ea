"""The views of validations, self-checks and stress tests."""
