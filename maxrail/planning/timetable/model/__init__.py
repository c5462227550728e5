"""The periodic event scheduling problem of a network, as a CP-SAT model."""
