"""A history as it is: its days, opening hours and holidays, and what to leave out."""
