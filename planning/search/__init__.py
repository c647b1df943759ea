"""The search for the fewest agents, or the cheapest shifts, of one queue."""
