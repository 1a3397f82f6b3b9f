"""Singular targets, where solutions merge into multiple roots or spread into a continuum."""
