"""Opening workbooks and CSV files."""
