"""File to Table: text, workbooks, numbers and dates."""
