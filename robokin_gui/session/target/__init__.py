"""The target as the window has it: the freedoms that this arm gives it, and how exactly its numbers are meant."""
