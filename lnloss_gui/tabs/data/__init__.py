"""The Data tab."""

from lnloss_gui.tabs.data.tab import DataTab

__all__ = ["DataTab"]
