"""The file and its rows."""

from lnloss.presentation.data.report import listings, report_blocks

__all__ = ["listings", "report_blocks"]
