"""What a given staffing of one queue achieves: exactly, or by simulation where that is quicker."""
