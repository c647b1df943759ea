"""Staffing and shifts."""
