"""What the Method tab draws on the arm. Each method has a `Figure`, and `MethodLayer` shows the chosen one."""
