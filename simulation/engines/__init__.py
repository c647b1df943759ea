"""The two ways to play a day: in SimPy, which is the reference, and by its compiled twin."""
