import pandas as pd
import pytest

from scnd_desk import OutputError, read_workbook, write_result
from scnd_desk.model.report import Report
from scnd_desk.model.scenario import Scenario
from scnd_desk.workbook.write import save_scenarios, write_reports
from tests.support.package_rules import check_package
from tests.support.results import best_result, planner_file, sheets_of

GROWTH = Scenario(name="=Growth", demand_change=0.1, max_dcs=1)
CLOSURE = Scenario(name="Closure", statuses=(("DC", "DC1", "Closed"),))


@pytest.mark.parametrize("sheets", [{}, {"Scenarios": []}, {"SCENARIOS": [["Scenario", "Max DCs"]]}])
def test_saved_scenarios_read_back(tmp_path, sheets):
    source = planner_file(tmp_path / "net.xlsx", sheets)
    network = read_workbook(source)
    for scenarios in [(GROWTH,), (GROWTH, CLOSURE), (CLOSURE,), ()]:
        check_package(save_scenarios(network, scenarios))
        assert read_workbook(source).scenarios == scenarios


def test_the_planners_layout_and_notes_stay(tmp_path):
    rows = [["My what-ifs"], [], ["Owner", "Scenario", "Max DCs"], ["Sales", "Few", 1], ["Finance", "More", 2]]
    source = planner_file(tmp_path / "net.xlsx", {"Scenarios": rows})
    network = read_workbook(source)
    save_scenarios(network, [network.scenarios[0], Scenario(name="More", max_dcs=1), CLOSURE])
    assert sheets_of(source)["Scenarios"] == [
        ["My what-ifs", None, None, None],
        [None] * 4,
        ["Owner", "Scenario", "Max DCs", "Force closed"],
        ["Sales", "Few", 1, None],
        ["Finance", "More", 1, None],
        [None, "Closure", None, "DC1 (DC)"],
    ]


def test_other_scenarios_put_their_comparison_out_of_date_but_not_the_result(tmp_path):
    source = planner_file(tmp_path / "net.xlsx")
    network = read_workbook(source)
    write_result(best_result(network), source)
    comparison = Report(title="Scenario comparison", table=pd.DataFrame({"Scenario": ["Closure"]}))
    write_reports(network, [comparison], source, scenarios=[CLOSURE])
    assert {"Summary", "Scenario comparison"} <= sheets_of(source).keys()
    save_scenarios(network, [GROWTH])
    assert {"Summary", "Scenario comparison"} & sheets_of(source).keys() == {"Summary"}


def test_a_planners_other_use_of_the_sheet_stays_and_does_not_block_a_result(tmp_path):
    rows = [["Ideas for next year"], ["Ask about Lyon"]]
    source = planner_file(tmp_path / "net.xlsx", {"Scenarios": rows})
    network = read_workbook(source)
    with pytest.raises(OutputError, match="holds something else"):
        save_scenarios(network, [GROWTH])
    sheets = sheets_of(write_result(best_result(network), source, scenarios=[GROWTH]))
    assert sheets["Scenarios"] == rows and "Summary" in sheets
