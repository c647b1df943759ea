"""From the calls of the past to those of the coming days, and how wrong that may be."""
