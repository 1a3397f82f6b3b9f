"""The workspace maps: which one is asked for, where its slice lies, and what its colours mean."""
