"""The Jacobian tab's settings, its commands, and what its pages and its layer read from a snapshot."""
