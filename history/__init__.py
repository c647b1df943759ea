"""What the past says: scenarios fitted to call logs, agents on duty, and forecasts."""
