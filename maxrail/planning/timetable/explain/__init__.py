"""Saying what a search changed, or why it found nothing."""
