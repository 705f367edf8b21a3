"""Networks small enough to study by hand, and a check of a study's point against the oracle."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from tests.support.networks import make_network
from tests.support.oracle import cheapest_by_enumeration

nan = np.nan


def corridor():
    """One plant, three DCs and three customers of 10 units each, who must be served within 4.

    DC1 alone is cheapest, at 100 + 50 + 30 + 60 = 240. It takes 4 to reach C3, which DC3 reaches in 2.
    Only DC1 reaches C1. Direct lanes reach C2 alone, and cost too much to be chosen.
    """
    return exact(
        make_network(
            {"fixed_cost": [100], "capacity": 100},
            {"fixed_cost": [50, 60, 70], "capacity": [30, 10, 20]},
            {"demand": [10, 10, 10], "max_time": 4},
            x=1,
            y=[[1, 2, 3], [nan, 1, nan], [nan, 2, 1]],
            z=[[nan, 7, nan]],
            y_time=[[1, 3, 4], [nan, 1, nan], [nan, 3, 2]],
            z_time=1,
        )
    )


def exact(network):
    return replace(network, options=replace(network.options, gap=0.0))


def assert_agrees_with_the_oracle(point, network):
    best = cheapest_by_enumeration(network)
    if best == inf:
        assert (point["status"], point["total_cost"]) == ("infeasible", None)
    else:
        assert (point["status"], point["total_cost"]) == ("optimal", pytest.approx(best, rel=1e-6))


def column(report, name):
    """Return a column as a list, with None for its blanks."""
    return [None if value != value else value for value in report.table[name]]
