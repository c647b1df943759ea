"""Stage 2: text or a workbook to rows of cells."""
