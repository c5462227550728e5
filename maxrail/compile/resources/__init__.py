"""Which train holds which track, platform or junction, and in what order."""
