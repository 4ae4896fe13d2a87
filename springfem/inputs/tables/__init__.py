"""Users' tables (CSV, TSV, XLSX) as test machines and spreadsheets write them.

`reader.read_table` takes a file through these steps:

    grids, workbooks    bytes to rows of cells
    designs             a table of designs: the rows under a header with known names
    blocks              a test record: each run of numbers, with the header that `headings` finds
    records             which blocks hold curves, and which are settings or results
    stacked             blocks joined into one test, or parted into specimens
    side_by_side        groups of columns parted into specimens
    specimens           the one that the user asked for
    footers             totals and comments left out
    column              cells to numbers

`cells`, `rows`, `quantities` and `stated_units` say what a cell, a row or a heading means.
"""

from springfem.inputs.tables.column import Column
from springfem.inputs.tables.reader import DataTable, read_table

__all__ = ["Column", "DataTable", "read_table"]
