"""The arm in symbols. This package needs sympy, which is slow to import, so others import it on first use."""
