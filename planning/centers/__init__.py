"""Plans for a center of several queues and teams."""
