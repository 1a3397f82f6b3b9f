"""DH tables as people keep them: in spreadsheets, text, documents and source code.

Reading has two halves. `sources` finds a file's tables, with `grid` for rows and columns and `code` for programs and
data, and gives each as a `Sheet` of text cells. A `Reading` then interprets a sheet as an arm. It notes each guess, and
refuses what it cannot decide, which the window's preview then asks about.
"""
