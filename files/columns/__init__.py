"""Stage 3: a column of cells to numbers, moments, durations or labels."""
