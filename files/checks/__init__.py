"""Stage 6: what is redundant in a file tests the reading, and chooses between readings."""
