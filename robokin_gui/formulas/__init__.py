"""The arm in symbols.

A formula is derived with sympy, and then written down as a plain `Expression`. That one expression is typeset,
evaluated and exported, so a wrong formula cannot hide behind a right number.

sympy is slow to import. `expression`, `names`, `on_demand`, `printing`, `program` and `time_limit` do without it, and
anyone may import them. The other modules are imported on first use, off the GUI thread.
"""
