"""Results as tables, JSON and files. A view shows; it never computes."""
