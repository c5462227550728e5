"""Readers and writers: one format each, to and from `Network`."""
