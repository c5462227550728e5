"""Connections: which departure waits for which arrival."""
