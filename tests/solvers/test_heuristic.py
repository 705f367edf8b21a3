from dataclasses import replace
from math import inf
from random import Random
from threading import Event

import numpy as np
import pytest

from benchmarks.networks import load
from scnd_desk import Options, UnsupportedRuleError
from scnd_desk.model.verify import verify
from scnd_desk.solvers.heuristic import solve_heuristic
from scnd_desk.solvers.heuristic.allocate import Draw, allocate
from scnd_desk.solvers.heuristic.bipartite import Bipartite
from scnd_desk.solvers.run import Run
from tests.support.networks import make_network, random_network
from tests.support.oracle import cheapest_by_enumeration


def finished(network, **arguments):
    run = Run(network)
    solve_heuristic(run, **arguments)
    return run


@pytest.mark.parametrize("seed", range(45))
def test_it_finds_a_valid_plan_whenever_one_exists_and_claims_no_bound(seed):
    network = random_network(seed, rules=[(), ("status",), ("shortage",)][seed % 3])
    run, cheapest = finished(network), cheapest_by_enumeration(network)
    assert (run.plan is None) == (cheapest == inf)
    assert run.cost >= cheapest * (1 - 1e-9)
    assert run.bound == -inf


@pytest.mark.parametrize("counts", [{"min_dcs": 4}, {"max_dcs": 0}, {"min_plants": 4, "max_plants": 4}])
def test_it_honours_counts(counts):
    network = random_network(2, shapes=["plain"], size=(5, 5, 8)).with_rules(**counts)
    assert verify(finished(network).plan) >= cheapest_by_enumeration(network) * (1 - 1e-9)


@pytest.mark.parametrize(("way", "optimum"), [("direct", 36_338_353), ("indirect", 57_692_502)])
def test_the_amendments_reach_the_papers_error_and_the_printed_rule_does_not(way, optimum):
    network = load(f"paper-10x30x50-s1-{way}")
    assert finished(network).cost <= 1.037 * optimum
    assert 1.2 * optimum < finished(network, as_printed=True).cost < inf


def test_a_seed_decides_the_plan():
    network = load("paper-5x15x10-s1-indirect")
    costs = [finished(replace(network, options=Options(seed=seed)), as_printed=True).cost for seed in (1, 1, 2)]
    assert costs[0] == costs[1] != costs[2]


def test_the_matrix_has_a_dummy_dc_for_each_plant_which_only_that_plant_feeds():
    network = load("paper-5x15x10-s1-direct")
    graph = Bipartite(network, as_printed=True)
    matrix = graph.construct(Draw.ANY, Random(0))
    assert matrix.shape == (15 + 5, 5 + 10)
    assert matrix[15:].any()
    assert np.array_equal(matrix[15:, :5], np.diag(matrix[15:, 5:].sum(1)))
    assert verify(graph.decode(matrix)) > 0


@pytest.mark.parametrize("rule", Draw)
def test_algorithm_1_ends_when_a_source_reaches_nobody_or_a_depot_is_stranded(rule):
    value = np.array([[1, 1], [inf, inf]])
    shipped = allocate(value, np.array([5.0, 9.0]), np.array([4.0, 4.0]), np.ones(2, bool), rule, Random(0))
    assert shipped.sum(1).tolist() == [5, 0]


def test_a_construction_that_always_strands_a_dc_is_repaired():
    plants, dcs = {"capacity": [1, 9]}, {"capacity": [9, 9]}
    network = make_network(plants, dcs, {"demand": [5]}, x=[[0, np.nan], [np.nan, 0]], y=[[1], [2]])
    assert finished(network).cost == 9


def test_stop_keeps_the_first_plan():
    stop = Event()
    run = Run(load("paper-10x30x50-s1-direct"), lambda progress: progress.best_cost and stop.set(), stop)
    solve_heuristic(run)
    assert run.plan is not None
    assert run.work_done == 0


@pytest.mark.parametrize(("rule", "name"), [("single", "Single sourcing"), ("throughput", "Min throughput")])
def test_it_refuses_the_rules_that_it_cannot_honour(rule, name):
    with pytest.raises(UnsupportedRuleError, match=f"cannot honour {name}. Choose the method auto or mip"):
        finished(load(f"paper-5x15x10-s1-direct+{rule}"))
