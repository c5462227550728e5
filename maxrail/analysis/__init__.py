"""One question a module, each answered from an `EventGraph` as frozen data."""
