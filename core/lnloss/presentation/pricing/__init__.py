"""Prices as tables, charts and sentences."""

from lnloss.presentation.pricing.pages import calculator, headline, report_blocks, tracked_measures
from lnloss.presentation.pricing.tables import measure_format, measures_grid

__all__ = ["calculator", "headline", "measure_format", "measures_grid", "report_blocks", "tracked_measures"]
