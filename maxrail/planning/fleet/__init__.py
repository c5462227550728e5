"""How many trains are needed, and where the next should go."""
