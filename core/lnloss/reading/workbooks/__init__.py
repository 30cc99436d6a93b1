"""Workbooks to a Grid: one module for each format, and a helper process for large ones."""
