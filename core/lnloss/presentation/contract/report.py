"""The contract and the adjustments, and what they made of the claims."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lnloss.assessment.restating import Proposal
from lnloss.model.data_notices import counted
from lnloss.model.outcomes import Outcome
from lnloss.model.sample import Sample
from lnloss.preparation.claims import Claims, Prepared, prepare
from lnloss.presentation.blocks import Block, Column, Grid, Paragraph
from lnloss.presentation.contract.example import diagram, example, example_grid
from lnloss.presentation.contract.questions import QUESTIONS
from lnloss.presentation.data.reading import joined
from lnloss.presentation.formats import Format, exact_money
from lnloss.progress import Progress, quiet
from lnloss.results import Results
from lnloss.settings.analysis import Analysis
from lnloss.settings.claims import LOSSES, MAX_PAYMENT, PER_LOSS, Restatement, Term, Terms

KINDS = {
    Outcome.ZERO_PAYMENT: ("Zero payments", "The loss was at most the deductible"),
    Outcome.EXACT: ("Exact amounts", "The loss is known"),
    Outcome.CAPPED: ("Capped", "The loss was at least this large"),
}


def report_blocks(results: Results) -> list[Block]:
    prepared, analysis = results.prepared, results.analysis
    blocks: list[Block] = [Grid("Terms", (Column(""), Column("")), tuple(_facts(analysis)))]
    if analysis.terms.restate:
        blocks.append(Paragraph(restating_cost(prepared, analysis)))
    blocks.append(counts_grid(prepared.whole.sample))
    if claim := example(prepared, analysis):
        blocks += [diagram(claim, analysis), example_grid(claim, analysis)]
    return blocks


def contract_sentence(results: Results) -> str:
    terms = results.analysis.terms
    parts = [_term_phrase("deductible", terms.deductible or None), _term_phrase(_limit_name(terms), terms.limit)]
    if isinstance(terms.coinsurance, str):
        parts.append(_term_phrase("coinsurance", terms.coinsurance))
    elif terms.coinsurance not in (None, 1):
        parts.append(f"coinsurance of {_term_words(terms.coinsurance, share=True)}")
    parts += [_term_phrase("shift", terms.shift)] if terms.shift else []
    what = "payments" if terms.changes_amounts and terms.amounts != LOSSES else "ground-up losses"
    basis = f", recorded per {'loss' if terms.basis == PER_LOSS else 'payment'}," if terms.has_deductible else ""
    adjustments = [f"trended at {_trend_words(terms)}"] if terms.trend else []
    adjustments += [f"restated to {restatement_words(terms.restate)}"] if terms.restate else []
    tail = f"; they are {', then '.join(adjustments)}" if adjustments else ""
    return f"The amounts are {what}{basis} with {joined(parts)}{tail}."


def counts(sample: Sample) -> dict[Outcome, int]:
    return {Outcome.ZERO_PAYMENT: sample.n_zero, Outcome.EXACT: sample.n_exact, Outcome.CAPPED: sample.n_capped}


def counts_grid(sample: Sample) -> Grid:
    rows = [
        (KINDS[kind][0], count, count / sample.n if sample.n else None, KINDS[kind][1])
        for kind, count in counts(sample).items()
    ]
    rows.append(("All", sample.n, 1.0 if sample.n else None, ""))
    columns = Column("Kind"), Column("Claims", Format.COUNT), Column("Share", Format.PERCENT), Column("What is known")
    return Grid("Claims under the contract", columns, rows)


def restatement_words(restatement: Restatement) -> str:
    deductible = _term_phrase("deductible", restatement.deductible or None)
    return (
        f"{deductible} and {_term_phrase('maximum covered loss' if restatement.limit else 'limit', restatement.limit)}"
    )


def proposal_sentence(proposal: Proposal, sample: Sample) -> str:
    return (
        f"Robust methods need one contract. The best has {restatement_words(proposal.restatement)}: it loses "
        f"{sample.n - proposal.claims_kept:,} of the {sample.n:,} claims, and {1 - proposal.information_kept:.0%} of "
        "the information in them."
    )


def narrowest(claims: Claims) -> Restatement:
    """The contract that every claim's own terms cover."""
    contract = claims.sample.contract
    limit = float(contract.limit.min())
    return Restatement(float(contract.deductible.max()), limit if limit < np.inf else None)


def restating_cost(prepared: Prepared, analysis: Analysis, progress: Progress = quiet) -> str:
    """What the restatement in force has cost, against the same claims under their own terms."""
    own = replace(analysis, terms=replace(analysis.terms, restate=None))
    before, after = prepare(prepared.table, own, progress).whole.sample, prepared.whole.sample
    was, now = before.judged.outcomes[before.origins], after.judged.outcomes[before.origins]
    changes = (
        (
            Outcome.OUTSIDE_TERMS,
            "has a higher deductible or a lower limit",
            "have a higher deductible or a lower limit",
        ),
        (Outcome.BELOW_DEDUCTIBLE, "is not above the new deductible", "are not above the new deductible"),
        (Outcome.ZERO_PAYMENT, "becomes a zero payment", "become zero payments"),
        (Outcome.CAPPED, "becomes capped", "become capped"),
    )
    phrases = [
        counted(count, one, many) if (count := int(np.count_nonzero((now == kind) & (was != kind)))) else ""
        for kind, one, many in changes
    ]
    lost, blurred = joined(filter(None, phrases[:2])), joined(filter(None, phrases[2:]))
    sentence = f"Restating keeps {after.n:,} of the {before.n:,} claims" + (f": {lost}." if lost else ".")
    return sentence + (f" Of those kept, {blurred}." if blurred else "")


def _facts(analysis: Analysis) -> Iterator[tuple[str, str]]:
    terms = analysis.terms
    yield "Deductible", _term_words(terms.deductible or None)
    yield "Limit", _term_words(terms.limit)
    yield "Coinsurance (the insurer's share)", _term_words(terms.coinsurance or 1.0, share=True)
    for asked in (QUESTIONS[setting] for setting in terms.questions):
        yield asked.question, asked.answers[getattr(terms, asked.field)]
    if terms.shift:
        yield "Shift", f"{exact_money(terms.shift)}: the model describes the part of each loss above this"
    if terms.keep_ties and terms.basis != PER_LOSS:
        yield "Losses equal to the deductible", "Kept as exact amounts, as at a reporting threshold"
    if terms.trend:
        yield "Trend", f"{_trend_words(terms)}, from “{analysis.roles.date}”, on each amount, deductible and limit"
    if terms.restate:
        yield "Restated", f"To {restatement_words(terms.restate)}"


def _limit_name(terms: Terms) -> str:
    if "limit-is" not in terms.questions:
        return "limit"
    return "maximum payment" if terms.limit_is == MAX_PAYMENT else "maximum covered loss"


def _term_words(term: Term, share: bool = False) -> str:
    if term is None:
        return "None"
    if isinstance(term, str):
        return f"By row, from “{term}”"
    return f"{100 * term:.10g}%" if share else exact_money(term)


def _term_phrase(name: str, term: Term) -> str:
    if isinstance(term, str):
        return f"each row's {name} from “{term}”"
    return f"no {name}" if term is None else f"a {name} of {exact_money(term)}"


def _trend_words(terms: Terms) -> str:
    assert terms.trend
    return f"{100 * terms.trend.rate:.10g}% a year to {terms.trend.to}".replace("-", "−", terms.trend.rate < 0)
