"""RoboKin's own versioned JSON files: robots, scenes and preferences, and those that ship with it."""
