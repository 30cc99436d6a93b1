"""The Simulation tab."""

from lnloss_gui.tabs.simulation.tab import SimulationTab

__all__ = ["SimulationTab"]
