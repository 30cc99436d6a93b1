"""The Pricing tab."""

from lnloss_gui.tabs.pricing.tab import PricingTab

__all__ = ["PricingTab"]
