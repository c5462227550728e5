"""Workings: which arrival's vehicle forms which departure."""
