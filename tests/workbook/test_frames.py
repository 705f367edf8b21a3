import numpy as np
import pandas as pd
import pytest

from scnd_desk import WorkbookError, network_from_tables
from tests.support.sheets import GRIDS, NETWORK, as_list, assert_only, assert_same, clean_rows, renamed


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def tables(lanes=frame, sheets=None):
    sheets = sheets or clean_rows()
    keys = {title: title.lower().replace(" ", "_").replace("-", "_") for title in sheets}
    return {keys[title]: (lanes if title in GRIDS else frame)(rows) for title, rows in sheets.items()}


def indexed(rows):
    return frame(rows).set_index(rows[0][0]).rename_axis(None)


LANES = {
    "first column": frame,
    "index": indexed,
    "transposed": lambda rows: indexed(rows).T,
    "nullable": lambda rows: indexed(rows).convert_dtypes(),
    "list": lambda rows: frame(as_list(rows)),
    "shuffled list": lambda rows: frame(as_list(rows)).sample(frac=1, random_state=0),
    "list with a double index": lambda rows: frame(as_list(rows)).set_index(["From", "To"]),
    "pivot": lambda rows: frame(as_list(rows)).pivot(index="From", columns="To"),
}


@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize("form", LANES)
def test_lane_tables_in_every_form(form, numbered):
    numbers = {"P1": 0, "P2": 1, "DC1": 0, "DC2": 1, "DC3": 2, "C1": 0, "C2": 1, "C3": 2, "C4": 3}
    network = network_from_tables(**tables(LANES[form], renamed(clean_rows(), numbers if numbered else {})))
    assert_same(network, names=not numbered)
    assert network.warnings == () and network.source is None


def test_python_values_and_names():
    given = tables()
    given["demand"] = pd.DataFrame(
        {"demand": NETWORK.customers.demand, "max_time": pd.to_timedelta([12, 9.5, np.nan, 30], unit="h")},
        index=NETWORK.customers.names,
    )
    given["capacities"]["Capacity"] = [900, np.inf, 400, 500, 600]
    given["settings"] = {"direct_shipment": False, "Max DCs": np.int64(2), "Min DCs": None}
    assert_same(network_from_tables(**given), NETWORK.with_rules(direct_shipment=False, max_dcs=2))


def test_the_checks_are_those_of_a_workbook():
    given = tables()
    given["demand"].loc[2, "Demand"] = -1
    with pytest.raises(WorkbookError) as raised:
        network_from_tables(**given)
    assert_only(raised.value.problems, "Demand", "B4", "negative")
    with pytest.raises(TypeError, match="Capacities must be a pandas DataFrame"):
        network_from_tables(given["demand"], [1, 2])
