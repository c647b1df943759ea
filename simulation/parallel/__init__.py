"""Running replications on several cores or machines."""
