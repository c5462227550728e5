"""Reading a LinTim or TimPassLib folder."""
