"""What a late train does to the others."""
