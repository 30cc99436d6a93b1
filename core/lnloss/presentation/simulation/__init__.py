"""The efficiency table and the Monte Carlo study, for the window, the command line and reports."""

from lnloss.presentation.blocks import Block
from lnloss.presentation.simulation.portfolio import Portfolio
from lnloss.presentation.simulation.study import study_blocks
from lnloss.progress import Progress, quiet
from lnloss.results import Results
from lnloss.settings.study import Study
from lnloss.simulation.study import remembered_study


def report_blocks(results: Results, progress: Progress = quiet) -> list[Block]:
    """Nothing, unless the user has run the study as it is now set up."""
    settings = results.analysis.study
    return study_page(settings.study, results, progress) if settings.has_run else []


def study_page(study: Study, results: Results | None, progress: Progress = quiet) -> list[Block]:
    findings = remembered_study(study, progress)
    if results is None:
        return study_blocks(findings)
    return study_blocks(findings, results.whole.fits, Portfolio.behind(study.scenario, results))
