"""The tabs, in the order of the work. Each is imported only when first shown, with the libraries behind it."""

from PySide6.QtWidgets import QWidget

from lnloss.progress import Progress
from lnloss_gui.document import Document

TABS = {
    "data": "Data",
    "contract": "Contract",
    "fit": "Fit",
    "diagnostics": "Diagnostics",
    "pricing": "Pricing",
    "simulation": "Simulation",
}


def make_tab(key: str, document: Document) -> QWidget:
    match key:
        case "data":
            from lnloss_gui.tabs.data import DataTab

            return DataTab(document)
        case "contract":
            from lnloss_gui.tabs.contract import ContractTab

            return ContractTab(document)
        case "fit":
            from lnloss_gui.tabs.fit import FitTab

            return FitTab(document)
        case "diagnostics":
            from lnloss_gui.tabs.diagnostics import DiagnosticsTab

            return DiagnosticsTab(document)
        case "pricing":
            from lnloss_gui.tabs.pricing import PricingTab

            return PricingTab(document)
        case _:
            from lnloss_gui.tabs.simulation import SimulationTab

            return SimulationTab(document)


def warm_up(progress: Progress) -> None:
    """Load the numerical libraries on a worker, while the user is still choosing a file."""
    progress(0.0, "Starting")
    import lnloss.analysis
    import lnloss.reading.files  # noqa: F401
