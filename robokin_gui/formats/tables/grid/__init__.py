"""Tables that are laid out in rows and columns: CSV, aligned text, Markdown, LaTeX, HTML and workbooks.

`text` and `workbook` split a file into lines of cells. `layout` finds the header and the joints' rows among them.
"""
