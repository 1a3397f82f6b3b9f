"""The workspace maps as the window asks for them.

The `settings` and the state make a `Request`, whose work yields ever finer pictures. A `WorkspaceMap` is one of those
with its legend, and `words` explains it. `maps` has the table of what can be mapped.
"""
