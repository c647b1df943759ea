"""Stage 5: rows to intervals or to calls."""
