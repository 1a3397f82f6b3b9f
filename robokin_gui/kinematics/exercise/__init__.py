"""The mathematics of exercises: posing a question about an arm, and judging an answer to it.

An answer is never compared with a stored one. It is right if numbers that round to the typed ones do what was asked.
"""
