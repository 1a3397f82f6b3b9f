"""What the Method tab draws on the arm."""
