"""The efficiency table and the Monte Carlo study, for the window, the command line and reports."""

from lnloss.presentation.blocks import Block
from lnloss.presentation.simulation.portfolio import Portfolio
from lnloss.presentation.simulation.study import study_blocks
from lnloss.progress import Progress, quiet
from lnloss.results import Results
from lnloss.simulation.study import remembered_study


def report_blocks(results: Results, progress: Progress = quiet) -> list[Block]:
    """Nothing, unless the user has run the study as it is now set up."""
    settings = results.analysis.study
    if not settings.has_run:
        return []
    portfolio = Portfolio.of(results.whole, results.analysis.report.chosen)
    return study_blocks(remembered_study(settings.study, progress), results.whole.fits, portfolio)
