"""`selfcheck`: known answers, planted faults and false alarms."""
