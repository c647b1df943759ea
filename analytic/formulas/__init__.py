"""The Erlang formulas and the fluid approximation, to set beside the exact day."""
