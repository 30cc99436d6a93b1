"""The Contract tab."""

from lnloss_gui.tabs.contract.tab import ContractTab

__all__ = ["ContractTab"]
