"""Section 4 of Burak's paper, recomputed and judged."""
