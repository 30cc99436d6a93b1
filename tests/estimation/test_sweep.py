"""A quick part of the sweep, and the seeds at which a long run once found a fault."""

import pytest

from tests.estimation.sweep import check


@pytest.mark.parametrize("seed", [*range(100), 123, 219, 227, 398, 3432, 4016, 7024])
def test_each_result_is_a_true_solution_or_a_reasoned_refusal(seed):
    check(seed)
