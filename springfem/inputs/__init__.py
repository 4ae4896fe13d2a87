"""The tables of a case file, the material library, and the reader of CSV and XLSX files."""
