"""From one `Network` to another, with turns, headways, transfers or a supplement added."""
