"""Opening and saving scenes and arms, with their dialogs, the questions about unsaved work, and crash recovery.

What a document is, and what counts as unsaved in it, is decided without Qt in `session.opening`.
"""
