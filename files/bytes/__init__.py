"""Stage 1: files, folders and archives to bytes, and bytes to text."""
