"""Plans that meet the day's service level on a given share of days."""
