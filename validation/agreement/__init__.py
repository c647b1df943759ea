"""`validate`: whether a simulation and the exact answer describe the same day."""
