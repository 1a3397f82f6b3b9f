"""Algebraic methods, each of which finds all isolated solutions at once, or says that it may not have."""
