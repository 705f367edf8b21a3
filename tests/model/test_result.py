import pytest

from scnd_desk.model.result import proven, relative_gap


@pytest.mark.parametrize(
    ("gap", "words"),
    [
        (None, "a cheaper one may exist"),
        (0, "No plan is cheaper"),
        (0.002, "more than 0.2% cheaper"),
        (0.002001, "more than 0.21% cheaper"),
        (0.0000999, "more than 0.01% cheaper"),
        (1e-8, "more than 0.0001% cheaper"),
        (0.5176, "more than 52% cheaper"),
    ],
)
def test_the_gap_is_rounded_so_that_the_claim_stays_true(gap, words):
    assert words in proven(gap)


def test_the_gap_is_a_share_of_the_plans_cost():
    assert [relative_gap(200, 150), relative_gap(0, 0), relative_gap(200, None)] == [0.25, 0, None]
