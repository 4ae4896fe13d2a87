"""Users' tables (CSV, TSV, XLSX) as test machines and spreadsheets write them."""

from springfem.inputs.tables.table import Column, Table, read_table

__all__ = ["Column", "Table", "read_table"]
