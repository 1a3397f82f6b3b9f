"""Writes a sketch as an SVG drawing, for slides and exam sheets.

SVG has no depth buffer. So `solids` casts rays at the shapes, `hiding` sorts them from back to front and cuts the
hidden stretches out of lines, and `drawing` writes their outlines in that order.
"""
