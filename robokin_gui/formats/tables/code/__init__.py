"""DH tables that are written as code or data: Python, MATLAB, YAML, JSON, and bracketed lists in other text.

Nothing is executed. A file is read in three steps:

1. A parser reduces it to `values`. YAML and JSON (`data`) are values already. Python and MATLAB are parsed to one kind
   of syntax tree, in which `folding` works out constants, arithmetic and arrays, and `toolbox` knows the link calls.
   `functions` tells what it can of the file's own functions, and `products` follows products of link transforms.
2. `finding` looks among the values for rows, records and column arrays, and makes a `Draft` of each.
3. `sheets` picks the drafts that are DH tables, and writes them as the same `Sheet`s that a CSV file gives.

`languages.code_sheets` is the way in.
"""
