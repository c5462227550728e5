"""Max-plus and min-plus algebra on NumPy arrays."""
