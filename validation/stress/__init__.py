"""`stress`: the day with one assumption broken at a time."""
