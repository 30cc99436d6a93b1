"""Rows left out by hand, when next quarter's extract takes the place of this one."""

import pytest

from lnloss.preparation.replacement import carry_over
from lnloss.progress import quiet
from lnloss.reading.files import read_pasted
from lnloss.settings.analysis import Analysis
from lnloss.settings.claims import Roles, RowChoices
from lnloss.settings.reading import ReadOptions

OLD = "claim,paid\nA,10\nB,20\nB,5\nC,31\n"
NEW = "claim,paid\nD,7\nC,31\nA,10\nB,20\nB,5\nC,2\n"


@pytest.mark.parametrize(
    ("claim_id", "left_out", "carried", "said"),
    [
        ("claim", (5,), (3, 7), "stay out"),
        ("claim", (3, 4), (5, 6), "stay out"),
        ("claim", (3,), (), "not carried over"),
        (None, (5,), (), "not carried over"),
    ],
)
def test_rows_carry_over_only_by_claim_number(claim_id, left_out, carried, said):
    analysis = Analysis(roles=Roles(amount="paid", claim_id=claim_id), rows=RowChoices(left_out=left_out))
    old, new = (read_pasted(text, ReadOptions()) for text in (OLD, NEW))
    after, note = carry_over(analysis, old, new, quiet)
    assert after.rows == RowChoices(left_out=carried)
    assert said in note
