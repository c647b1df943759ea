"""One queue with redials: the chain in k and r, the callers who are about to ring again."""
