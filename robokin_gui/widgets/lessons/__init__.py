"""Giving and building lessons, and exports for slides."""
