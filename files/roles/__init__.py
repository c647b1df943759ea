"""Stage 4: which column plays which part, by its name and its values."""
