import re
from threading import Event

import numpy as np
import pytest

from scnd_desk.model.scenario import Scenario
from scnd_desk.solvers.solve import solve
from scnd_desk.studies.today import compare_with_today
from tests.support.networks import random_network
from tests.support.studies import assert_agrees_with_the_oracle, corridor, exact


def marked(dcs, plants=(True,)):
    network = corridor().with_sites("Plant", in_use_today=np.array(plants, bool))
    return network.with_sites("DC", in_use_today=np.array(dcs, bool))


def rows(study):
    return {item: figures for item, *figures in study.table.itertuples(index=False)}


def test_there_is_nothing_to_compare_where_no_site_is_marked():
    assert compare_with_today(solve(corridor())) is None


def test_the_saving_is_given_term_by_term_with_the_sites_to_close():
    study = compare_with_today(solve(marked([1, 0, 1])))
    table = rows(study)
    assert table["Total cost"] == [290, 240, 50]
    assert table["DC fixed cost"] == [120, 50, 70]
    assert table["Transport DC-customer"] == [40, 60, -20]
    assert table["Close DC3 (DC)"] == ["Open", "Closed", None]
    assert study.notes[:2] == (
        "The new plan saves 50 (17.2%) against today's sites, which cost 290.",
        "Close: DC3 (DC).",
    )


def test_a_plan_with_todays_sites_saves_nothing():
    study = compare_with_today(solve(marked([1, 0, 0])))
    assert rows(study)["Total cost"] == [240, 240, 0]
    assert "exactly today's sites" in study.notes[0]


def test_sites_that_cannot_meet_the_demand_are_explained_and_the_new_plan_is_still_given():
    study = compare_with_today(solve(marked([0, 1, 1])))
    assert "cannot meet" in study.notes[0]
    assert re.search(r"\bC1\b", study.notes[1])
    assert rows(study)["Total cost"] == [None, 240, None]
    assert "Open: DC1 (DC)." in study.notes


def test_marking_only_the_dcs_is_pointed_out():
    assert "No plant is marked" in compare_with_today(solve(marked([1, 0, 1], plants=[False]))).notes[1]


def test_rules_that_todays_sites_break_are_named_and_today_is_still_costed():
    network = Scenario(max_dcs=1).with_status("DC", "DC3", "Closed").apply(marked([1, 0, 1]))
    study = compare_with_today(solve(network))
    assert rows(study)["Total cost"] == [290, 240, 50]
    (note,) = [note for note in study.notes if "do not meet the rules" in note]
    assert "DC3 (DC) is in use today, but the Status is Closed" in note
    assert "Max DCs is 1, but today has 2 DCs" in note


def test_a_rule_can_make_the_new_plan_dearer():
    study = compare_with_today(solve(marked([1, 0, 0]).with_rules(min_dcs=2)))
    assert study.notes[0].startswith("The new plan costs 50 (20.8%) more")


def test_a_stop_is_not_taken_for_a_proof():
    stop = Event()
    stop.set()
    study = compare_with_today(solve(marked([1, 0, 1])), stop=stop)
    assert study.stopped
    assert "stopped" in study.notes[0]


@pytest.mark.parametrize("seed", range(20))
def test_todays_cost_is_that_of_exactly_todays_sites(seed):
    network = fixed = exact(random_network(seed, rules="random"))
    rng = np.random.default_rng(seed)
    for tier in ("Plant", "DC"):
        today = rng.random(len(network.sites(tier))) < 0.8
        today[:1] = True
        network = network.with_sites(tier, in_use_today=today)
        fixed = fixed.with_sites(tier, forced_open=today, forced_closed=~today)
    result = solve(network)
    study = compare_with_today(result)
    assert (study is None) == (result.plan is None)
    if study is not None:
        no_counts = dict.fromkeys(["min_plants", "max_plants", "min_dcs", "max_dcs"])
        assert_agrees_with_the_oracle(study.points[0], fixed.with_rules(**no_counts))
