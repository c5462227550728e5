"""Results as Matplotlib figures, one plot a file."""
