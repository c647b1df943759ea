"""The views of staffing plans."""
