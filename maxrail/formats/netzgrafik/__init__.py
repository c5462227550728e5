"""Reading the JSON of Netzgrafik-Editor."""
