"""Pages about a center of several queues."""
