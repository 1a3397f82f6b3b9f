"""The whole derivation as a document. `outline` says it once, in `blocks`, and HTML and LaTeX each print those."""
