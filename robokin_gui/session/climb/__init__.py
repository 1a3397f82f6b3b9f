"""The pipe climber: its grips, and the master device that drives it."""
