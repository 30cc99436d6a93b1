"""The contract, and what it makes of the claims."""

from lnloss.presentation.contract.report import contract_sentence, report_blocks

__all__ = ["contract_sentence", "report_blocks"]
