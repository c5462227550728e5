"""Monte Carlo: the recursion with random extra times, vectorised across runs."""
