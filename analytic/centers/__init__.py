"""Small centers of several queues, where agents pick by the order of their skills."""
