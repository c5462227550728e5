"""Variants of one railway side by side, under the same disturbances."""
