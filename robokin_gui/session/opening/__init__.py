"""The open document: which file it belongs to, what is unsaved in it, and the commands that open another.

A window shows one document at a time. It is a scene, a lesson, or just an arm. Every `State` knows its document, so
undo and redo can go back and forth between documents, and Save always writes the file that the state came from.
"""
