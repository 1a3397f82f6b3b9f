"""Iterative methods: polishing a solution, and least squares where there is none or there are many."""
