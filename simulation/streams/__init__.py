"""Random numbers: a stream for each source of chance, and a faster way to the same numbers."""
