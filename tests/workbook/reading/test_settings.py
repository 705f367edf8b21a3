from datetime import timedelta

import pytest

from scnd_desk import Options, Rules
from scnd_desk.workbook.schema import FORMAT_VERSION
from tests.support.sheets import Formatted, assert_only


def test_every_rule_and_option_is_read(sheets, read):
    sheets["Settings"] += [
        ["Direct shipment?", False],
        ["single_sourcing", "Yes"],
        ["Rules on counts"],
        ["Minimum number of plants", 2],
        ["Max plants", "no limit"],
        ["Min. DC", "3"],
        ["Maximum distribution centres", 0],  # below the minimum, which is for the solver to explain
        ["Method", "MIP"],
        ["Time limit (seconds)", 5],
        ["Gap", 0.02],
        ["Seed", 7],
        ["Road factor", None],
    ]
    network = read(sheets)
    assert network.rules == Rules(direct_shipment=False, single_sourcing=True, min_plants=2, min_dcs=3, max_dcs=0)
    assert network.options == Options(method="mip", time_limit=5, gap=0.02, seed=7)
    assert network.warnings == ()


@pytest.mark.parametrize(
    ("name", "value", "options"),
    [
        ("Gap", "0.01%", {"gap": 0.0001}),
        ("Gap", Formatted(0.005, "0.0%"), {"gap": 0.005}),
        ("Gap (%)", 0.5, {"gap": 0.005}),
        ("Gap (%)", Formatted(0.005, "0.0%"), {"gap": 0.005}),
        ("Gap", "0,001", {"gap": 0.001}),
        ("Time limit (minutes)", 2, {"time_limit": 120}),
        ("Time limit (min)", 2, {"time_limit": 120}),
        ("Time limit", "2 min", {"time_limit": 120}),
        ("Time limit", timedelta(seconds=90), {"time_limit": 90}),
    ],
)
def test_units_of_settings(sheets, read, name, value, options):
    sheets["Settings"].append([name, value])
    assert read(sheets).options == Options(**options)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("Direct shipment", "maybe", "yes or no"),
        ("Method", "fast", "auto, heuristic or mip"),
        ("Time limit", 0, "above 0"),
        ("Gap", 5, "1%"),
        ("Seed", -1, "negative"),
        ("Max DCs", 2.5, "whole"),
        ("Max DCs", "=1+1", "never calculated"),
        ("Road factor", 0.5, "from 1 to 10"),
        ("DC-customer base cost", 3, "no effect without DC-customer cost per unit and km"),
        ("DC-customer handling time", 3, "no effect without DC-customer speed"),
        ("Format version", FORMAT_VERSION + 1, "Install a newer"),
    ],
)
def test_a_bad_setting_is_named(sheets, errors, name, value, words):
    sheets["Settings"].append([name, value])
    assert_only(errors(sheets), "Settings", "B2", words)


def test_a_clear_slip_is_read_with_a_warning(sheets, read):
    sheets["Settings"].append(["Direct shipmnet", "no"])
    network = read(sheets)
    assert not network.rules.direct_shipment
    assert_only(network.warnings, "Settings", "A2", "read as Direct shipment")


@pytest.mark.parametrize(
    ("name", "advice"),
    [("Mix DCs", "Min DCs or Max DCs"), ("Speed", "speed"), ("Colour", "template"), ("Plant-DC speed", "no times")],
)
def test_an_unknown_setting_is_pointed_out(sheets, read, name, advice):
    sheets["Settings"].append([name, 2])
    network = read(sheets)
    assert (network.rules, network.options) == (Rules(), Options())
    assert_only(network.warnings, "Settings", "A2", "has no effect", advice)


def test_a_setting_given_twice_must_agree(sheets, read, errors):
    sheets["Settings"] += [["Max DCs", 2], ["Max DCs", None], ["max dcs", 2]]
    assert read(sheets).rules.max_dcs == 2
    sheets["Settings"].append(["Max DCs", 3])
    assert_only(errors(sheets), "Settings", "B5", "B2")


@pytest.mark.parametrize(
    "rows",
    [
        [["Max DCs", 2]],
        [["Settings"], [], [None, "Max DCs", 2, "agreed in May"]],
        [["Value", "Note", "Setting"], [2, "as before", "Max DCs"]],
        [["Setting", "Value"], ["Option", "Value"], ["Max DCs", 2]],
    ],
)
def test_settings_are_found_with_or_without_a_header(sheets, read, rows):
    network = read(sheets | {"Settings": rows})
    assert network.rules.max_dcs == 2
    assert network.warnings == ()


def test_a_setting_beside_the_table_is_not_missed(sheets, errors):
    sheets["Settings"].append(["Seed", 1, None, "Max DCs", 2])
    assert_only(errors(sheets), "Settings", "D2", "outside")
