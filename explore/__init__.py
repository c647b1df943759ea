"""The what-if page: a marimo notebook that uses only calltide's public names."""
