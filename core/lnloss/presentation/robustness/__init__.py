"""The trimming map, the what-if and the influential claims, as charts, tables and sentences."""

from lnloss.presentation.robustness.report import report_blocks

__all__ = ["report_blocks"]
