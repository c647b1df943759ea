"""The chain of one queue: its rates, its windows of states, and its boundaries."""
