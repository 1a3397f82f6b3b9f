"""The formulas as a program. `routines` orders and comments them once, and each language prints that."""
