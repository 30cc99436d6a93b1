"""The contract, and what it makes of the claims."""

from lnloss.presentation.contract.report import report_blocks
from lnloss.presentation.contract.words import contract_sentence

__all__ = ["contract_sentence", "report_blocks"]
