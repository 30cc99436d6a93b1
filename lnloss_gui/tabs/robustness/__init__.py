"""The views of robustness on the Diagnostics tab. Each has `refresh`, and `options` for the tab's left column."""

from lnloss_gui.tabs.robustness.influence import InfluenceView
from lnloss_gui.tabs.robustness.trimming_map import TrimmingMapView
from lnloss_gui.tabs.robustness.what_if import WhatIfView

__all__ = ["InfluenceView", "TrimmingMapView", "WhatIfView"]
