"""Callers' numbers: who is answered, how soon, and who is lost."""
